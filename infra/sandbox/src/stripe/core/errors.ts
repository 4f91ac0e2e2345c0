/** A refusal, with the status and the body that Stripe would send. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly details: { type?: string; code?: string; param?: string } & Record<string, unknown> = {},
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }

  body(): object {
    return { error: { type: 'invalid_request_error', message: this.message, ...this.details } };
  }
}

/** OAuth routes have an error body of their own. */
export class OAuthRefusal extends Refusal {
  override body(): object {
    return { error: this.details.code, error_description: this.message };
  }
}

export function badParam(param: string, message: string, code?: string): Refusal {
  return new Refusal(400, message, { param, code });
}

export function missingParam(param: string): Refusal {
  return badParam(param, `Missing required param: ${param}.`, 'parameter_missing');
}

export function wrongState(message: string, code?: string): Refusal {
  return new Refusal(400, message, { code });
}

/** An id in the path gives 404, and one in a parameter 400. */
export function noSuch(kind: string, id: string, param?: string): Refusal {
  return new Refusal(param ? 400 : 404, `No such ${kind}: '${id}'`, {
    code: 'resource_missing',
    param: param ?? 'id',
  });
}
