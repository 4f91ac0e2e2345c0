import { z } from 'zod';
import { currency, fields, ignored, metadata, natural, positive, text, unsimulated } from '../api/params.ts';

export const newProduct = fields(
  { name: text },
  { description: text, metadata, ...ignored('images tax_code tax_details unit_label') },
);

export const priceData = fields(
  { currency, unit_amount: natural },
  {
    product: text,
    product_data: newProduct,
    recurring: fields({ interval: z.enum(['day', 'week', 'month', 'year']) }, { interval_count: positive }),
    ...ignored('tax_behavior'),
    ...unsimulated('unit_amount_decimal'),
  },
);
