import { createSimulatorApp, listen } from '../common/server.ts';
import type { Simulator, SimulatorOptions } from '../common/simulator.ts';
import { controlRoutes } from './controls.ts';
import { accountingGateway } from './gateway.ts';
import { consentPage } from './identity/consent-page.ts';
import { tokenRoutes } from './identity/token-routes.ts';
import { trafficLog } from './traffic.ts';
import { World } from './world.ts';

export async function startXeroSimulator(
  options: SimulatorOptions & { webhookUrl?: string },
): Promise<Simulator> {
  const world = new World(options);
  const { clock, faults, stats, feed } = world;
  const app = createSimulatorApp({ clock, faults, stats, webhooks: feed, routes: controlRoutes(world) })
    .use('/api.xro/2.0', accountingGateway(world, trafficLog(process.env.XERO_TRAFFIC_DIR)))
    .use(tokenRoutes(world), consentPage(world));
  const server = await listen(app, options);
  return {
    ...server,
    snapshot: () => world.snapshot(),
    close() {
      feed.close();
      return server.close();
    },
  };
}
