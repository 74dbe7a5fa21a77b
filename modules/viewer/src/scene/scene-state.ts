import {signal} from '@preact/signals';
import type {PickedPrimitive} from '@xviz-loaders/layers';

/** What the stage tells the components around it, which must not wait for deck.gl's code. */
export class SceneState {
  readonly hover = signal<{primitive: PickedPrimitive; x: number; y: number} | null>(null);
  /** Why there is no 3D view. */
  readonly failure = signal('');
  readonly backdropProblem = signal('');
  /** Whom the backdrop asks to be credited. */
  readonly credit = signal('');
  /** Whether the last change has reached the canvas. */
  readonly isDrawn = signal(false);
}
