import type { MouseEvent, ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { usePages } from '../queries.ts';
import { Button } from './button.tsx';
import { Failure, Loaded } from './states.tsx';

export interface Column<Row> {
  header: string;
  cell(row: Row): ReactNode;
  /** Stands flush right, as amounts and row actions do. */
  end?: boolean;
  /** The header is for screen readers only. */
  unlabelled?: boolean;
  /** Stays on one line, as a date or a number should. */
  nowrap?: boolean;
}

export interface Selection<Row> {
  rows: readonly Row[];
  set(rows: Row[]): void;
  nameOf(row: Row): string;
}

export interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  empty: ReactNode;
  /** Makes the first cell a link, and the whole row clickable. */
  linkTo?(row: Row): string;
  selection?: Selection<Row>;
}

const idOf = (row: object) => ('id' in row ? String(row.id) : undefined);

function Tick<Row extends object>({
  rows,
  label,
  selection,
}: {
  rows: readonly Row[];
  label: string;
  selection: Selection<Row>;
}) {
  const ids = new Set(rows.map(idOf));
  const others = selection.rows.filter((row) => !ids.has(idOf(row)));
  const checked = selection.rows.length - others.length === rows.length;
  return (
    <input
      type="checkbox"
      aria-label={label}
      checked={checked}
      onChange={() => selection.set(checked ? others : [...others, ...rows])}
    />
  );
}

export function Table<Row extends object>({
  label,
  columns,
  rows,
  empty,
  linkTo,
  selection,
}: TableProps<Row> & { rows: readonly Row[] }) {
  const navigate = useNavigate();
  if (rows.length === 0) return empty;
  const open = (row: Row) => (event: MouseEvent) => {
    const onControl =
      event.target instanceof Element && event.target.closest('a, button, input, summary, dialog, .tick');
    if (linkTo && !onControl && !getSelection()?.toString()) navigate(linkTo(row));
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a table that scrolls sideways must be reachable by keyboard
    <section className="table" aria-label={label} tabIndex={0}>
      <table className={linkTo && 'linked'}>
        <thead>
          <tr>
            {selection && (
              <th className="tick">
                <Tick rows={rows} label="Select all" selection={selection} />
              </th>
            )}
            {columns.map(({ header, end, unlabelled }) => (
              <th key={header} scope="col" className={end ? 'end' : undefined}>
                <span className={unlabelled ? 'unseen' : undefined}>{header}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, position) => (
            <tr key={idOf(row) ?? position} onClick={open(row)}>
              {selection && (
                <td className="tick">
                  <Tick rows={[row]} label={`Select ${selection.nameOf(row)}`} selection={selection} />
                </td>
              )}
              {columns.map(({ header, cell, end, nowrap }, index) => (
                <td key={header} className={end ? 'end' : nowrap ? 'nowrap' : undefined}>
                  {index === 0 && linkTo ? <Link to={linkTo(row)}>{cell(row)}</Link> : cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** A list of the API as a table, with its loading, empty and error states. */
export function ListTable<Row extends { id: string | number }>({
  path,
  limit,
  isChanging,
  ...table
}: TableProps<Row> & { path: string; limit?: number; isChanging?(row: Row): boolean }) {
  const list = usePages<Row>(path, limit, isChanging);
  return (
    <Loaded query={list}>
      {(rows) => (
        <div className="stack" aria-busy={list.isPlaceholderData}>
          <Table {...table} rows={rows} />
          {list.error && <Failure error={list.error} retry={list.refetch} />}
          {list.hasNextPage && (
            <div className="row centred">
              <Button busy={list.isFetchingNextPage} onClick={() => list.fetchNextPage()}>
                Show more
              </Button>
            </div>
          )}
        </div>
      )}
    </Loaded>
  );
}
