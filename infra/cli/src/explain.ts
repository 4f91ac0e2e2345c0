/** An error as a line for a person. A refused connection arrives as an AggregateError with no message. */
export function explain(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(explain).join('; ');
  return error instanceof Error ? error.message : String(error);
}
