import { type ReactNode, useEffect, useRef } from 'react';

/** Rarer actions, folded behind one button. */
export function MoreMenu({ label = 'More', children }: { label?: string; children: ReactNode }) {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const fold = (event: MouseEvent | KeyboardEvent) => {
      const onOpener = event.target instanceof Node && menu.current?.firstChild?.contains(event.target);
      if ('key' in event ? event.key === 'Escape' : !onOpener) menu.current?.removeAttribute('open');
    };
    document.addEventListener('click', fold);
    document.addEventListener('keydown', fold);
    return () => {
      document.removeEventListener('click', fold);
      document.removeEventListener('keydown', fold);
    };
  }, []);
  return (
    <details ref={menu} className="menu">
      <summary className="button plain">
        <span>{label}</span>
      </summary>
      <div>{children}</div>
    </details>
  );
}
