import { writeFileSync } from 'node:fs';
import { text as readAll } from 'node:stream/consumers';
import { BREAKS_FILE, brokenPromises, OPENAPI_FILE } from './promises.ts';

// Standard input becomes the OpenAPI file of the repository in the working directory, unless it is a break.
const text = await readAll(process.stdin);
const breaks = brokenPromises('.', JSON.parse(text));
if (breaks.length === 0) writeFileSync(OPENAPI_FILE, text);
else {
  console.log(breaks.join('\n'));
  console.error(
    `\n${OPENAPI_FILE} was not written. Undo these breaks, or add their lines to ${BREAKS_FILE}.`,
  );
  process.exitCode = 1;
}
