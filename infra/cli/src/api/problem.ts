/** An RFC 9457 problem, as the API sends it. */
export interface Problem {
  status?: number;
  code?: string;
  title?: string;
  detail?: string;
  errors?: { row?: number; column?: string; field?: string; cause?: string; message?: string }[];
}

type Cause = NonNullable<Problem['errors']>[number];

export function describeCause({ row, column, field, cause, message }: Cause): string {
  const place = [row && `row ${row}`, column ?? field].filter(Boolean).join(', ');
  return `${place && `${place}: `}${cause ?? message}`;
}

function describe(problem: Problem): string {
  const causes = (problem.errors ?? []).map((cause) => `\n  ${describeCause(cause)}`);
  return `${problem.detail ?? problem.title ?? JSON.stringify(problem)}${causes.join('')}`;
}

export class ApiError extends Error {
  readonly problem: Problem;
  readonly code: string | undefined;

  constructor(
    request: string,
    readonly status: number,
    body: unknown,
  ) {
    const isObject = typeof body === 'object' && body !== null && !Buffer.isBuffer(body);
    const problem: Problem = isObject ? body : { detail: String(body ?? '').slice(0, 300) };
    super(`${request} answered ${[status, problem.code].filter(Boolean).join(' ')}: ${describe(problem)}`);
    this.problem = problem;
    this.code = problem.code;
  }
}
