import { access } from './access.ts';
import { bank } from './bank.ts';
import { billing } from './billing.ts';
import { catalog } from './catalog.ts';
import { close } from './close.ts';
import { collection } from './collection.ts';
import { documents } from './documents.ts';
import { foundation } from './foundation.ts';
import { givingBack } from './giving-back.ts';
import { imports } from './imports.ts';
import { invoicing } from './invoicing.ts';
import { ledger } from './ledger.ts';
import { lists } from './lists.ts';
import { notifications } from './notifications.ts';
import { payouts } from './payouts.ts';
import { settlement } from './settlement.ts';
import { xero } from './xero.ts';

/** In order: a part refers only to tables of the parts before it. */
export const records = [
  foundation,
  catalog,
  access,
  ledger,
  documents,
  settlement,
  billing,
  invoicing,
  imports,
  collection,
  givingBack,
  xero,
  payouts,
  bank,
  close,
  notifications,
  lists,
];
