export const WORKERS = [
  'invoice-generator',
  'payment-verifier',
  'xero-sync',
  'reconciliation',
  'notifier',
] as const;
export const SERVICES = ['ingress', ...WORKERS] as const;

export type WorkerName = (typeof WORKERS)[number];
