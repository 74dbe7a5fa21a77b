import {describeError} from '@xviz-loaders/xviz/internal';
import type {ComponentChildren} from 'preact';
import {useErrorBoundary} from 'preact/hooks';

/** Keeps a part of the page that fails from taking the rest with it. */
export function Guard({children}: {children: ComponentChildren}): ComponentChildren {
  const [error, retry] = useErrorBoundary();
  if (!error) return children;
  return (
    <p class="hint" role="alert">
      This part cannot be shown: {describeError(error)}{' '}
      <button type="button" class="button" onClick={retry}>
        Try again
      </button>
    </p>
  );
}
