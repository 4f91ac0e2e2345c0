import type { RouteObject } from 'react-router';

export const bookkeepingViews: RouteObject[] = [];
