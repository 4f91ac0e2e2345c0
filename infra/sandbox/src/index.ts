export { SANDBOX_CREDENTIALS } from './common/credentials.ts';
export type { Simulator, SimulatorOptions } from './common/simulator.ts';
export { type MailSimulator, startMailSimulator } from './mail/index.ts';
export { startStripeSimulator } from './stripe/index.ts';
export { startXeroSimulator } from './xero/index.ts';
