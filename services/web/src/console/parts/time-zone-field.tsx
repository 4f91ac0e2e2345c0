import { SelectField } from '../../common/ui/index.ts';

export function TimeZoneField({ value }: { value: string }) {
  const zones = new Set(['UTC', value, ...Intl.supportedValuesOf('timeZone')]);
  return (
    <SelectField
      name="timezone"
      label="Time zone"
      hint="Billing days start at midnight here."
      defaultValue={value}
      options={[...zones].map((zone) => [zone, zone.replaceAll('_', ' ')])}
    />
  );
}
