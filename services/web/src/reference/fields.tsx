import { useState } from 'react';
import { boundsOf, objectsIn, typeOf, valuesOf } from './describe.ts';
import type { Schema } from './openapi.ts';
import { useDocument } from './shell.tsx';

/** Text in which `backticks` mark code. */
export function Prose({ text }: { text: string }) {
  return text.split('`').map((part, position) => (position % 2 ? <code key={position}>{part}</code> : part));
}

interface Props {
  schema: Schema;
  /** In a request it matters what is required, and in an answer what may be missing. */
  input: boolean;
}

/** Its fields are drawn only once it is opened, since a schema may hold itself. */
function Nested({ name, ...props }: Props & { name: string }) {
  const [open, setOpen] = useState(false);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Fields of {name}</summary>
      {open && <Fields {...props} />}
    </details>
  );
}

function Field({ name, required, schema, input }: Props & { name: string; required: boolean }) {
  const document = useDocument();
  const values = valuesOf(document, schema);
  const bounds = boundsOf(document, schema);
  return (
    <li>
      <p className="row">
        <code className="field-name">{name}</code>
        <span className="hint">{typeOf(document, schema)}</span>
        {input && required && <span className="badge warning">required</span>}
        {!input && !required && <span className="badge neutral">may be absent</span>}
      </p>
      {schema.description && (
        <p>
          <Prose text={schema.description} />
        </p>
      )}
      {values.length > 0 && (
        <p>
          <Prose text={values.map((value) => `\`${value}\``).join(' ')} />
        </p>
      )}
      {bounds && <p className="hint">{bounds}</p>}
      {objectsIn(document, schema).length > 0 && <Nested name={name} schema={schema} input={input} />}
    </li>
  );
}

export function Fields({ schema, input }: Props) {
  const shapes = objectsIn(useDocument(), schema);
  return shapes.map(({ properties = {}, required = [] }, position) => (
    <div key={position}>
      {shapes.length > 1 && <strong>{position === 0 ? 'Either' : 'Or'}</strong>}
      <ul className="schema">
        {Object.entries(properties).map(([name, field]) => (
          <Field key={name} name={name} schema={field} required={required.includes(name)} input={input} />
        ))}
      </ul>
    </div>
  ));
}
