import { useState } from 'react';
import { Page } from '../../common/ui/index.ts';
import { type Check, CheckResult } from './check-result.tsx';
import { ChooseFile } from './choose-file.tsx';
import { IMPORTS, type Source } from './kinds.ts';
import { MapColumns } from './map-columns.tsx';
import './imports.css';

export function NewImport() {
  const [source, setSource] = useState<Source>();
  const [outdated, setOutdated] = useState(false);
  const [check, setCheck] = useState<Check>();
  // A check holds only for the file and the choices that it was made with.
  const forgetCheck = () => setCheck(undefined);
  const take = (read: Source) => {
    setSource(read);
    setOutdated(false);
    forgetCheck();
  };
  return (
    <Page title="Import a file" parent={IMPORTS} lead="The whole file is checked before any of it is kept.">
      <ChooseFile onChange={() => setOutdated(true)} onRead={take} />
      {source && (
        <div className={outdated ? undefined : 'page'} hidden={outdated}>
          {/* A mended file with the same headers keeps the choices that were made for it. */}
          <MapColumns
            key={[source.kind, ...source.inspection.headers].join()}
            source={source}
            onChange={forgetCheck}
            onChecked={setCheck}
          />
          {check && <CheckResult source={source} check={check} />}
        </div>
      )}
    </Page>
  );
}
