import { LIMITS } from '@tieout/contracts/limits';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'react-router';
import { words } from '../../common/format.ts';
import { Button, Empty, LinkButton, type Option, SelectField, TextField } from '../../common/ui/index.ts';
import { useCompany } from './catalog.ts';

export interface Filtering<Name extends string> {
  filters: Record<Name, string>;
  setFilter(name: Name, value: string): void;
  filtered: boolean;
}

export const optionsFor = (...names: string[]): Option[] => names.map((name) => [name, words(name)]);

interface FilterProps<Name extends string> {
  of: Filtering<NoInfer<Name>>;
  name: Name;
  label: string;
}

export function ChoiceFilter<Name extends string>({
  of,
  name,
  label,
  options,
}: FilterProps<Name> & { options: readonly Option[] }) {
  return (
    <SelectField
      name={name}
      label={label}
      options={[['', 'Any'], ...options]}
      value={of.filters[name]}
      onChange={(event) => of.setFilter(name, event.target.value)}
    />
  );
}

/** While a year is being typed, the field reports years such as 0002. Those stay in the field only. */
export function DateFilter<Name extends string>({ of, name, label }: FilterProps<Name>) {
  const [unfinished, setUnfinished] = useState<string>();
  const type = (date: string) => {
    setUnfinished(date);
    if (date === '' || (date >= LIMITS.earliestDate && date <= LIMITS.latestDate)) of.setFilter(name, date);
  };
  return (
    <TextField
      type="date"
      name={name}
      label={label}
      max={LIMITS.latestDate}
      value={unfinished ?? of.filters[name]}
      onChange={(event) => type(event.target.value)}
      onBlur={() => setUnfinished(undefined)}
    />
  );
}

interface Props {
  of: Filtering<'from' | 'to' | 'company_id'>;
  children: ReactNode;
}

/** A list's own filters, then those that all documents share. */
export function DocumentFilters({ of, children }: Props) {
  const company = useCompany(of.filters.company_id).data;
  const { pathname } = useLocation();
  return (
    <search className="filters">
      {children}
      <DateFilter of={of} name="from" label="Issued from" />
      <DateFilter of={of} name="to" label="Issued to" />
      {company && <Button onClick={() => of.setFilter('company_id', '')}>Only {company.name} ×</Button>}
      {of.filtered && (
        <LinkButton to={pathname} replace>
          Clear
        </LinkButton>
      )}
    </search>
  );
}

export function NoMatches() {
  return <Empty title="Nothing matches">Try other filters.</Empty>;
}
