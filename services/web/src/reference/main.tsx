import { useParams } from 'react-router';
import { mount } from '../common/mount.tsx';
import { NotFound } from '../common/not-found.tsx';
import { Card, Page } from '../common/ui/index.ts';
import { Prose } from './fields.tsx';
import { routesIn } from './openapi.ts';
import { RouteList, titleOf } from './route-list.tsx';
import { RoutePage } from './route-page.tsx';
import { Groups, Shell, useDocument } from './shell.tsx';
import './reference.css';

function Overview() {
  const { info } = useDocument();
  const sections = info.description.split(/^## /m).filter(Boolean);
  const file = (
    <a className="button plain" href="/openapi.json" download>
      Download the OpenAPI file
    </a>
  );
  return (
    <Page title={`${info.title} API`} lead={`Version ${info.version}`} actions={file}>
      <div className="columns">
        {sections.map((section) => {
          const [title, ...lines] = section.split('\n');
          return (
            <Card key={title} title={title}>
              <p>
                <Prose text={lines.join(' ')} />
              </p>
            </Card>
          );
        })}
      </div>
      <Card title="Routes">
        <Groups label="Routes" />
      </Card>
    </Page>
  );
}

function Group() {
  const { group = '' } = useParams();
  const routes = routesIn(useDocument()).filter((route) => route.group === group);
  if (routes.length === 0) return <NotFound />;
  return (
    <Page title={titleOf(group)}>
      <RouteList routes={routes} />
    </Page>
  );
}

mount('/docs', [
  {
    element: <Shell />,
    children: [
      { index: true, element: <Overview /> },
      { path: ':group', element: <Group /> },
      { path: ':group/:operationId', element: <RoutePage /> },
      { path: '*', element: <NotFound /> },
    ],
  },
]);
