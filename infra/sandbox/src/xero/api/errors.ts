import type { Call, Reply } from './call.ts';

/** One item is refused. Thrown before anything of it is saved. */
export class Refusal extends Error {}

export function refuse(message: string): never {
  throw new Refusal(message);
}

/** The whole request fails. */
export class Failure extends Error {
  constructor(readonly reply: Reply) {
    super(`Xero answers ${reply.status}`);
  }
}

export const SERVER_ERROR: Reply = {
  status: 500,
  body: { Title: 'An error occurred', Detail: 'An error occurred in Xero.', Status: 500 },
};

export function badRequest(
  Type: 'QueryParseException' | 'PostDataInvalidException',
  Message: string,
): Failure {
  const ErrorNumber = Type === 'QueryParseException' ? 16 : 14;
  return new Failure({ status: 400, body: { ErrorNumber, Type, Message } });
}

export function validationFailure(Elements: object[]): Failure {
  const Message = 'A validation exception occurred';
  return new Failure({
    status: 400,
    body: { ErrorNumber: 10, Type: 'ValidationException', Message, Elements },
  });
}

export function notFound({ switches }: Call): never {
  const Detail = "The resource you're looking for cannot be found";
  const body = switches.not_found_body === 'text' ? Detail : { Title: 'Not Found', Status: 404, Detail };
  throw new Failure({ status: 404, body });
}

export function denied(Status: 401 | 403, Detail: string, headers: Record<string, string> = {}): Failure {
  const Title = Status === 401 ? 'Unauthorized' : 'Forbidden';
  const Instance = crypto.randomUUID();
  return new Failure({ status: Status, headers, body: { Type: null, Title, Status, Detail, Instance } });
}

export function replyOf(error: unknown): Reply {
  if (error instanceof Failure) return error.reply;
  if (error instanceof Refusal)
    return validationFailure([{ ValidationErrors: [{ Message: error.message }] }]).reply;
  throw error;
}
