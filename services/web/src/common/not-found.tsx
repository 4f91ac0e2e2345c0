import { Link } from 'react-router';
import { Page } from './ui/index.ts';

export function NotFound() {
  return (
    <Page title="There is no such page">
      <Link to="/">Go to the start</Link>
    </Page>
  );
}
