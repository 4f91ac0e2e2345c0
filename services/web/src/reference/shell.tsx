import { createContext, useContext } from 'react';
import { Link, NavLink, Outlet, ScrollRestoration } from 'react-router';
import { useGet } from '../common/queries.ts';
import { Loaded, Page, SearchBox } from '../common/ui/index.ts';
import { useFilters } from '../common/use-filters.ts';
import { type Document, type Route, routesIn } from './openapi.ts';
import { RouteList, titleOf } from './route-list.tsx';

const DocumentContext = createContext<Document | null>(null);

export function useDocument(): Document {
  const document = useContext(DocumentContext);
  if (!document) throw new Error('useDocument needs the Shell above it');
  return document;
}

export function Groups({ label }: { label: string }) {
  const groups = new Set(routesIn(useDocument()).map((route) => route.group));
  return (
    <nav className="groups" aria-label={label}>
      {[...groups].sort().map((group) => (
        <NavLink key={group} to={`/${group}`}>
          {titleOf(group)}
        </NavLink>
      ))}
    </nav>
  );
}

function Found({ typed }: { typed: string }) {
  const wanted = typed.toLowerCase().split(/\s+/);
  const matches = ({ method, path, summary }: Route) =>
    wanted.every((word) => `${method} ${path} ${summary}`.toLowerCase().includes(word));
  return (
    <Page title="Search">
      <RouteList routes={routesIn(useDocument()).filter(matches)} />
    </Page>
  );
}

export function Shell() {
  const { filters, setFilter } = useFilters('q');
  return (
    <Loaded query={useGet<Document>('/openapi.json')}>
      {(document) => (
        <DocumentContext value={document}>
          <div className="reference">
            <header>
              <a className="unseen-until-focused" href="#main">
                Skip to the content
              </a>
              <Link className="home" to="/">
                Tieout API
              </Link>
              <SearchBox label="Search the routes" value={filters.q} onChange={(q) => setFilter('q', q)} />
              <Groups label="Main" />
            </header>
            <main id="main">{filters.q.trim() ? <Found typed={filters.q} /> : <Outlet />}</main>
          </div>
          <ScrollRestoration />
        </DocumentContext>
      )}
    </Loaded>
  );
}
