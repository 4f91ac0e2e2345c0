import type { ComponentProps, ReactNode } from 'react';
import { useParams } from 'react-router';
import { useGet } from '../../common/queries.ts';
import { Loaded, Page } from '../../common/ui/index.ts';

interface Props<View> extends Pick<ComponentProps<typeof Page>, 'title' | 'parent'> {
  /** The API's list that holds the record. */
  list: string;
  children(record: View): ReactNode;
}

/** Reads the record that the URL names. Until it is there, the page has a plain title and the way back. */
export function OneRecord<View>({ list, children, ...page }: Props<View>) {
  const query = useGet<View>(`${list}/${encodeURIComponent(useParams().id ?? '')}`);
  if (query.data !== undefined) return children(query.data);
  return (
    <Page {...page}>
      <Loaded query={query}>{children}</Loaded>
    </Page>
  );
}
