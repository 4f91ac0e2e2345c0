import { useEffect, useRef, useState } from 'react';
import { TextField } from './fields.tsx';

const TYPING_PAUSE_MS = 200;

/** Reports what was typed once the typing pauses. */
export function SearchBox({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange(value: string): void;
}) {
  const [typed, setTyped] = useState<string>();
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  useEffect(() => setTyped((text) => (text === value ? undefined : text)), [value]);
  const type = (text: string) => {
    setTyped(text);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => onChange(text), TYPING_PAUSE_MS);
  };
  return (
    <TextField
      name="q"
      type="search"
      label={label}
      unlabelled
      placeholder={label}
      value={typed ?? value}
      onChange={(event) => type(event.target.value)}
    />
  );
}
