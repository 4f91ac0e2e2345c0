import { sql } from 'kysely';
import type { Job } from './job.ts';

/** The driver takes bytes as hexadecimal text, so one read of a large file would need five times its size. */
const SLICE_BYTES = 512 * 1024;

/** The file that came with a command whose contract has `upload`. */
export async function readUpload(job: Job): Promise<Buffer> {
  const upload = job.db.selectFrom('uploads').where('id', '=', job.id);
  const { size } = await upload.select(sql<number>`length(content)`.as('size')).executeTakeFirstOrThrow();
  const content = Buffer.alloc(size);
  for (let at = 0; at < size; at += SLICE_BYTES) {
    const { slice } = await upload
      .select(sql<Buffer>`substr(content, ${at + 1}, ${SLICE_BYTES})`.as('slice'))
      .executeTakeFirstOrThrow();
    slice.copy(content, at);
  }
  return content;
}
