import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { createBrowserRouter, type RouteObject, RouterProvider, useRouteError } from 'react-router';
import { queryClient } from './queries.ts';
import { Failure } from './ui/states.tsx';
import { Toasts } from './ui/toasts.tsx';
import './styles/index.css';

function Crashed() {
  const error = useRouteError();
  return (
    <main className="solo">
      <h1>This page could not be shown</h1>
      <Failure
        error={error instanceof Error ? error : new Error('Something went wrong.')}
        retry={() => location.reload()}
      />
    </main>
  );
}

export function mount(basename: string, routes: RouteObject[]): void {
  const router = createBrowserRouter([{ children: routes, errorElement: <Crashed /> }], { basename });
  createRoot(document.getElementById('app') ?? document.body).render(
    <QueryClientProvider client={queryClient}>
      <RouterProvider router={router} />
      <Toasts />
    </QueryClientProvider>,
  );
}
