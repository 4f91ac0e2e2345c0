import type { RouteObject } from 'react-router';

export const billingViews: RouteObject[] = [];
