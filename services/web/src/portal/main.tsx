import { mount } from '../common/mount.tsx';
import { SignIn } from '../common/sign-in.tsx';

mount('/portal', [{ path: 'sign-in', element: <SignIn app="portal" heading="Sign in to your account" /> }]);
