import type { Job } from './job.ts';

/** The file that came with a command whose contract has `upload`. */
export async function readUpload(job: Job): Promise<Buffer> {
  const upload = await job.db
    .selectFrom('uploads')
    .select('content')
    .where('id', '=', job.id)
    .executeTakeFirstOrThrow();
  return upload.content;
}
