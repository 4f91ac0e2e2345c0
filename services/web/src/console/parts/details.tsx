import { type ReactNode, useState } from 'react';
import { Button, Dialog } from '../../common/ui/index.ts';

export function Json({ title, of }: { title: string; of: unknown }) {
  return (
    of !== null && (
      <div>
        <h3>{title}</h3>
        <pre>{JSON.stringify(of, null, 2)}</pre>
      </div>
    )
  );
}

/** A row's button that shows what is too long for the row. */
export function Details({ title, children }: { title: string; children: ReactNode }) {
  const [open, setOpen] = useState(false);
  const close = () => setOpen(false);
  return (
    <>
      <Button look="quiet" aria-haspopup="dialog" onClick={() => setOpen(true)}>
        Details
      </Button>
      {open && (
        <Dialog title={title} onClose={close}>
          <div className="stack">
            {children}
            <div className="form-buttons">
              <Button onClick={close}>Close</Button>
            </div>
          </div>
        </Dialog>
      )}
    </>
  );
}
