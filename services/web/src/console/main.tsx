import { mount } from '../common/mount.tsx';
import { SignedIn } from '../common/session.tsx';
import { SignIn } from '../common/sign-in.tsx';
import { Shell } from './shell/shell.tsx';
import { views } from './views.tsx';

mount('/console', [
  { path: 'sign-in', element: <SignIn app="console" heading="Sign in to Tieout" /> },
  {
    element: (
      <SignedIn>
        <Shell />
      </SignedIn>
    ),
    children: views,
  },
]);
