import type { ReactNode } from 'react';
import { useMe } from '../../common/session.tsx';

export function useCanEdit(): boolean {
  return !useMe().read_only;
}

/** Hides what a read-only operator could not do. */
export function CanEdit({ children }: { children: ReactNode }) {
  return useCanEdit() ? children : null;
}
