import {useSignal} from '@preact/signals';
import type {Diagnostic} from '@xviz-loaders/xviz';
import type {JSX} from 'preact';
import {formatTimestamp} from '../format.js';
import type {Session} from '../state/session.js';

const FIRST_FEW = 3;

/** Diagnostics by code, so that a hundred of one kind do not bury one of another. */
export function Notices({session}: {session: Session}): JSX.Element {
  const notices = session.notices.value;
  const codes = [...new Set(notices.map(({code}) => code))];
  return (
    <>
      {codes.map(code => (
        <Kind
          key={code}
          session={session}
          notices={notices.filter(notice => notice.code === code)}
        />
      ))}
      {codes.length === 0 && <p class="hint">Nothing is wrong with what has been read so far.</p>}
    </>
  );
}

function Kind({session, notices}: {session: Session; notices: Diagnostic[]}): JSX.Element {
  const showsAll = useSignal(false);
  const goTo = (time: number): void => {
    session.player.pause();
    session.player.seek(time);
  };
  return (
    <section class="notices">
      <h2>
        <code>{notices[0].code}</code>
        {notices.length}
      </h2>
      <ul>
        {(showsAll.value ? notices : notices.slice(0, FIRST_FEW)).map(
          ({message, timestamp = Number.NaN}) => (
            <li key={`${timestamp} ${message}`}>
              {message}{' '}
              {Number.isFinite(timestamp) && (
                <button
                  type="button"
                  title={formatTimestamp(timestamp)}
                  onClick={() => goTo(timestamp)}
                >
                  Go there
                </button>
              )}
            </li>
          )
        )}
      </ul>
      {notices.length > FIRST_FEW && (
        <button
          type="button"
          onClick={() => {
            showsAll.value = !showsAll.value;
          }}
        >
          {showsAll.value ? 'Show fewer' : `Show all ${notices.length}`}
        </button>
      )}
    </section>
  );
}
