import { useSearchParams } from 'react-router';

/** Filters that live in the URL, so that every view can be linked to. */
export function useFilters<Name extends string>(...names: Name[]) {
  const [params, setParams] = useSearchParams();
  const filters = Object.fromEntries(names.map((name) => [name, params.get(name) ?? ''])) as Record<
    Name,
    string
  >;
  const setFilter = (name: Name, value: string) => {
    const next = new URLSearchParams(window.location.search);
    if (value) next.set(name, value);
    else next.delete(name);
    setParams(next, { replace: true, preventScrollReset: true });
  };
  return { filters, setFilter, filtered: Object.values(filters).some(Boolean) };
}
