import { useState } from 'react';
import { Button, Dialog, TextField } from '../../common/ui/index.ts';

interface Secret {
  title: string;
  about: string;
  value: string;
}

/** A dialog for a value that the API gives only once. It is kept nowhere else. */
export function useSecret() {
  const [secret, show] = useState<Secret>();
  const close = () => show(undefined);
  const dialog = secret && (
    <Dialog title={secret.title} onClose={close}>
      <div className="stack">
        <p>{secret.about} Copy it now: it is not shown again.</p>
        <TextField
          name="secret"
          label={secret.title}
          unlabelled
          readOnly
          value={secret.value}
          onFocus={(event) => event.target.select()}
        />
        <div className="form-buttons">
          {navigator.clipboard && <CopyButton text={secret.value} />}
          <Button look="primary" onClick={close}>
            Done
          </Button>
        </div>
      </div>
    </Dialog>
  );
  return { show, dialog };
}

function CopyButton({ text }: { text: string }) {
  const [label, setLabel] = useState('Copy');
  const copy = () =>
    navigator.clipboard.writeText(text).then(
      () => setLabel('Copied'),
      () => setLabel('Select it to copy'),
    );
  return <Button onClick={copy}>{label}</Button>;
}
