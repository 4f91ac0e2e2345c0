import handlers from 'discover:./handlers';
import { startWorker } from '@tieout/runtime/worker/start-worker';

/** Its lanes mostly wait for other people's servers, so many can run at once. */
const LANES_AT_ONCE = 128;

startWorker('notifier', handlers, LANES_AT_ONCE);
