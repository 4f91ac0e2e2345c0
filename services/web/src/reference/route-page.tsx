import { useParams } from 'react-router';
import { NotFound } from '../common/not-found.tsx';
import { Card, Page } from '../common/ui/index.ts';
import { curlFor, typeOf } from './describe.ts';
import { Fields } from './fields.tsx';
import { type Content, type Route, routesIn } from './openapi.ts';
import { Address, titleOf } from './route-list.tsx';
import { useDocument } from './shell.tsx';

/** Of `x-access`. Read-only keys and operators are held to reading, which the overview says. */
const WHO: Record<string, string> = {
  public: 'Needs no key.',
  signed_in: 'For any key or session.',
  platform: 'For the admin key and platform admins.',
  staff: 'For platform admins and operator admins.',
  operator: 'For operators.',
  operator_admin: 'For operator admins.',
  company_admin: 'For operators, and for a company’s admins on its own records.',
  company_member: 'For operators, and for a company’s people on its own records.',
};

function Body({ content = {}, input }: { content: Content | undefined; input: boolean }) {
  const document = useDocument();
  return Object.entries(content).map(([type, { schema }]) =>
    type.endsWith('json') ? (
      <div key={type} className="stack">
        {!input && <p className="muted">JSON: {typeOf(document, schema)}</p>}
        <Fields schema={schema} input={input} />
      </div>
    ) : (
      <p key={type} className="muted">
        {type === '*/*' ? 'The file itself.' : `A file of the type ${type}.`}
      </p>
    ),
  );
}

function Parameters({ route, place, title }: { route: Route; place: string; title: string }) {
  const parameters = route.parameters.filter((parameter) => parameter.in === place);
  if (parameters.length === 0) return null;
  const properties = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]));
  const required = parameters.filter((parameter) => parameter.required).map(({ name }) => name);
  return (
    <Card title={title}>
      <Fields schema={{ properties, required }} input />
    </Card>
  );
}

function Answers({ responses }: Route) {
  return Object.entries(responses).map(([status, { description, content }], position) =>
    position === 0 ? (
      <Card key={status} title={`Answer: ${status}`}>
        {content ? <Body content={content} input={false} /> : <p className="muted">No body.</p>}
      </Card>
    ) : (
      <details key={status} className="card other-answer">
        <summary>
          {status === 'default' ? 'Any error' : status}: {description}
        </summary>
        <Body content={content} input={false} />
      </details>
    ),
  );
}

export function RoutePage() {
  const document = useDocument();
  const { operationId } = useParams();
  const route = routesIn(document).find((each) => each.operationId === operationId);
  if (!route) return <NotFound />;
  return (
    <Page
      key={operationId}
      title={route.summary}
      parent={{ to: `/${route.group}`, label: titleOf(route.group) }}
      lead={WHO[route['x-access']]}
    >
      <Card>
        <Address route={route} />
        <pre>{curlFor(document, route)}</pre>
      </Card>
      <div className="columns route-parts">
        <div className="stack">
          <Parameters route={route} place="path" title="In the path" />
          <Parameters route={route} place="query" title="In the query" />
          {route.requestBody && (
            <Card title="Body">
              <Body content={route.requestBody.content} input />
            </Card>
          )}
        </div>
        <div className="stack">
          <Answers {...route} />
        </div>
      </div>
    </Page>
  );
}
