import type { ComponentProps } from 'react';
import { Link } from 'react-router';

export type Look = 'primary' | 'danger' | 'plain' | 'quiet';

interface Props extends ComponentProps<'button'> {
  look?: Look;
  busy?: boolean;
}

/** It keeps the focus while busy, and the second click of a double click does nothing. */
export function Button({ look = 'plain', busy, type = 'button', onClick, ...rest }: Props) {
  return (
    <button
      {...rest}
      type={type}
      className={`button ${look}`}
      aria-busy={busy || undefined}
      onClick={(event) => (busy || event.detail > 1 ? event.preventDefault() : onClick?.(event))}
    />
  );
}

export function LinkButton({ look = 'plain', ...rest }: ComponentProps<typeof Link> & { look?: Look }) {
  return <Link {...rest} className={`button ${look}`} />;
}
