import { Link } from 'react-router';

export type Tile = readonly [to: string, title: string, about: string];

/** Links to the pages of one subject, each with a line on what it is for. */
export function Tiles({ of }: { of: readonly Tile[] }) {
  return (
    <div className="link-grid">
      {of.map(([to, title, about]) => (
        <Link key={to} to={to}>
          {title}
          <span className="hint">{about}</span>
        </Link>
      ))}
    </div>
  );
}
