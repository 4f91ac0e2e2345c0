import { type NextFunction, type Request, type Response, Router } from 'express';
import type { Machinery } from '../api/serve-api.ts';
import { Refusal } from '../core/errors.ts';
import { addCheckoutPage } from './checkout.ts';
import { addOAuthPage, addOnboardingPage } from './connect.ts';
import { html, sendPanel } from './layout.ts';

/** The pages that Stripe hosts for people. Faults pass them by. */
export function pagesRouter(machinery: Machinery): Router {
  const router = Router();
  addCheckoutPage(router, machinery);
  addOnboardingPage(router, machinery.world);
  addOAuthPage(router, machinery.world);
  return router.use((error: unknown, _request: Request, response: Response, next: NextFunction) => {
    if (error instanceof Refusal)
      sendPanel(response, 'Something went wrong', html`<p>${error.message}</p>`, error.status);
    else next(error);
  });
}
