import { Router } from 'express';
import type { Machinery } from '../api/serve-api.ts';
import { addAccountControls } from './accounts.ts';
import { Controls } from './control.ts';
import { addDeliveryControls } from './deliveries.ts';
import { addLateChangeControls } from './late-changes.ts';
import { addPaymentControls } from './payments.ts';
import { addPayoutControls } from './payouts.ts';

export function controlRouter(machinery: Machinery): Router {
  const controls = new Controls(Router(), machinery.world);
  addPaymentControls(controls);
  addAccountControls(controls);
  addPayoutControls(controls);
  addLateChangeControls(controls);
  addDeliveryControls(controls, machinery);
  return controls.router;
}
