export { openDataDir } from './data-dir.ts';
export { type Fleet, type FleetInfo, type FleetOptions, launchFleet } from './fleet.ts';
export { findProgram, POSTGRES, REDIS, requireProgram } from './programs.ts';
export { startServers } from './servers.ts';
export { SERVICES, WORKERS, type WorkerName } from './services.ts';
export { Supervisor } from './supervisor.ts';
