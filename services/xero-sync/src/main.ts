import handlers from 'discover:./handlers';
import { startWorker } from '@tieout/runtime/worker/start-worker';

startWorker('xero-sync', handlers);
