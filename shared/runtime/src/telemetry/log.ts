import { trace } from '@opentelemetry/api';
import { type Logger, pino } from 'pino';

export type Log = Logger;

const SECRETS = [
  /\b(?:[sr]k_(?:live|test)|whsec)_[\w*+/=-]+/g,
  /\b(?:Bearer|Basic) [\w.~+/=-]{8,}/g,
  /\beyJ[\w-]+\.[\w-]+\.[\w-]*/g,
  /(?<=:\/\/[^\s:/@]{0,100}:)[^\s@]+(?=@)/g,
  /(?<=(?:token|secret|password)"?[=:] ?"?)[^\s"&,]+/gi,
];

const ownSecrets = new Set<string>();

/** For the installation's own keys, which are any text and so cannot be told by their look. */
export function keepSecret(...secrets: string[]): void {
  for (const secret of secrets) ownSecrets.add(secret);
}

export function redact(text: string): string {
  return [...ownSecrets, ...SECRETS].reduce<string>(
    (rest, secret) => rest.replaceAll(secret, '[redacted]'),
    text,
  );
}

/** What went wrong, in words that are safe to store and show. */
export function describeError(error: unknown): string {
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  const message = error instanceof Error ? error.message || code || error.name : String(error);
  return redact(message.slice(0, 2000)).replaceAll('\0', '').toWellFormed();
}

/** Where in the code it was thrown, without its message. */
export function framesOf(error: unknown): string | null {
  if (!(error instanceof Error && error.stack)) return null;
  const frames = error.stack.replace(error.message, '').match(/^ +at .*$/gm);
  return frames?.join('\n').slice(0, 4000) ?? null;
}

/** SDK errors carry whole requests, credentials and all, so only these parts are ever logged. */
function serializeError(error: unknown) {
  const stack = error instanceof Error && error.stack ? redact(error.stack.slice(0, 8000)) : undefined;
  return { message: describeError(error), stack };
}

export function createLog(service: string, level: string): Log {
  return pino({
    level,
    base: { service, pid: process.pid },
    formatters: { level: (label) => ({ level: label }) },
    timestamp: pino.stdTimeFunctions.isoTime,
    serializers: { err: serializeError },
    mixin() {
      const span = trace.getActiveSpan()?.spanContext();
      return span ? { trace_id: span.traceId, span_id: span.spanId } : {};
    },
  });
}
