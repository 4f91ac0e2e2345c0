import { mount } from '../common/mount.tsx';
import { NotFound } from '../common/not-found.tsx';

mount('/docs', [{ path: '*', element: <NotFound /> }]);
