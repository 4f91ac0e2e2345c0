import type { RouteObject } from 'react-router';
import { NotFound } from '../common/not-found.tsx';

export const views: RouteObject[] = [{ path: '*', element: <NotFound /> }];
