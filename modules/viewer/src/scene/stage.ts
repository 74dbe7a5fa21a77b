import {Deck, type Layer, MapView, OrbitView} from '@deck.gl/core';
import {computed, effect, type ReadonlySignal, signal} from '@preact/signals';
import {type PickedPrimitive, XVIZLayer, type XVIZPickingInfo} from '@xviz-loaders/layers';
import type {ObjectStyle} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import type {Session} from '../state/session.js';
import type {Viewer} from '../state/viewer.js';
import type {Backdrop} from './backdrop.js';
import {Framing} from './framing.js';
import {listenForGestures} from './gestures.js';
import {createArrows, createGrid} from './guides.js';
import type {SceneState} from './scene-state.js';

const PICKING_RADIUS = 4;
/** Once the scene has moved under a pointer that has rested this long, its tooltip is out of date. */
const HOVER_MS = 500;
/** The protocol's default stroke is black, which would not show here. */
const ON_DARK: ObjectStyle = {stroke_color: '#9FB0CA'};
const SELECTED: ObjectStyle = {fill_color: '#FFD666B0', stroke_color: '#FFE9A8'};
const HOVERED: ObjectStyle = {fill_color: '#FFFFFF99', stroke_color: '#FFFFFF'};

/** The Deck. It follows the viewer's signals directly, so a frame renders no component for it. */
export class Stage {
  readonly #viewer: Viewer;
  readonly #scene: SceneState;
  readonly #deck: Deck<MapView | OrbitView>;
  readonly #views = {map: new MapView({id: 'map'}), plain: new OrbitView({id: 'plain'})};
  readonly #height = signal(1);
  readonly #backdrop = signal<Backdrop | null>(null);
  readonly #closing = new AbortController();
  #hoveredAt = 0;

  constructor(canvas: HTMLCanvasElement, viewer: Viewer, scene: SceneState) {
    this.#viewer = viewer;
    this.#scene = scene;
    this.#height.value = canvas.clientHeight || 1;
    this.#deck = new Deck<MapView | OrbitView>({
      canvas,
      pickingRadius: PICKING_RADIUS,
      getCursor: () => (viewer.session.peek().hoveredId.peek() === null ? 'grab' : 'pointer'),
      onResize: ({height}) => {
        this.#height.value = height || 1;
      },
      onHover: info => this.#hover(info),
      onAfterRender: () => {
        scene.isDrawn.value = true;
      },
      onError: (error, layer) => {
        if (layer) this.#report('not-drawn', error.message);
        else scene.failure.value = error.message;
      }
    });

    const {signal: closing} = this.#closing;
    listenForGestures(
      canvas,
      () => viewer.session.value.camera,
      (x, y) => this.#select(x, y),
      closing
    );
    const stops = [
      effect(() => this.#show(viewer.session.value)),
      effect(() => this.#dropStaleHover(viewer.session.value)),
      effect(() => this.#loadBackdrop(viewer.tiles.value))
    ];
    for (const stop of stops) closing.addEventListener('abort', stop);
  }

  close(): void {
    this.#closing.abort();
    this.#deck.finalize();
  }

  /** Draws a session until the returned function is called. */
  #show(session: Session): () => void {
    const {state, camera} = session;
    const framing = new Framing();
    let resets = 0;
    const anchor = computed(() => {
      if (resets !== camera.resets.value) framing.reset();
      resets = camera.resets.value;
      return framing.getAnchor(state.frame.value, state.metadata.value, camera.pose.value);
    });
    const origin = computed(() => anchor.value && framing.origin);
    const isOnMap = computed(() => anchor.value.isOnMap);
    const log = this.#createLogLayer(session, origin, isOnMap);
    const backdrop = this.#createBackdropLayer(session, isOnMap);
    this.#scene.hover.value = null;
    // If the backdrop opened, its problem may have been with the last log.
    if (this.#backdrop.peek()) this.#scene.backdropProblem.value = '';

    return effect(() => {
      const frame = state.frame.value;
      const showsArrows = frame && camera.mode.value !== 'driver';
      this.#scene.isDrawn.value = false;
      this.#deck.setProps({
        views: isOnMap.value ? this.#views.map : this.#views.plain,
        viewState: camera.getViewState(anchor.value, this.#height.value) as never,
        layers: [
          createGrid(anchor.value),
          backdrop.value,
          log.value,
          showsArrows && createArrows(frame, anchor.value, origin.value)
        ]
      });
    });
  }

  #createLogLayer(
    session: Session,
    origin: ReadonlySignal<Framing['origin']>,
    isOnMap: ReadonlySignal<boolean>
  ): ReadonlySignal<Layer> {
    return computed(() => {
      const highlights = [
        [session.hoveredId.value, HOVERED],
        [session.selection.value?.id, SELECTED]
      ];
      const pointColors = session.pointColors.value;
      return new XVIZLayer({
        id: isOnMap.value ? 'log-on-map' : 'log',
        data: session.player,
        origin: origin.value,
        pickable: true,
        styles: {
          '*': {defaults: ON_DARK, forced: pointColors ? {point_color_mode: pointColors} : {}}
        },
        objectStyles: Object.fromEntries(highlights.filter(([id]) => typeof id === 'string')),
        onDiagnostic: notice => session.report(notice),
        // The player's own errors are shown already.
        onError: error => error === session.state.error.peek()
      });
    });
  }

  #createBackdropLayer(
    session: Session,
    isOnMap: ReadonlySignal<boolean>
  ): ReadonlySignal<Layer | undefined> {
    const hasFrame = computed(() => session.state.frame.value !== null);
    return computed(() => {
      const backdrop = this.#backdrop.value;
      if (!backdrop || !hasFrame.value) return undefined;
      if (isOnMap.value) return backdrop.createLayer(error => this.#reportBackdrop(error));
      queueMicrotask(() => this.#reportBackdrop('this log has no map origin to place it by'));
      return undefined;
    });
  }

  #loadBackdrop(address: string | null): () => void {
    let isWanted = true;
    const show = (backdrop: Backdrop | null): void => {
      this.#backdrop.value = backdrop;
      this.#scene.credit.value = backdrop?.credit ?? '';
    };
    show(null);
    this.#scene.backdropProblem.value = '';
    if (address) {
      import('./backdrop.js')
        .then(({openBackdrop}) => openBackdrop(address))
        .then(backdrop => isWanted && show(backdrop))
        .catch(error => isWanted && this.#reportBackdrop(error));
    }
    return () => {
      isWanted = false;
    };
  }

  #reportBackdrop(problem: unknown): void {
    this.#scene.backdropProblem.value = describeError(problem);
    this.#report('backdrop', `Backdrop: ${describeError(problem)}`);
  }

  #report(code: string, message: string): void {
    this.#viewer.session.peek().report({code, message});
  }

  #dropStaleHover({state, camera}: Session): void {
    // Reading these is what brings their changes here.
    void [state.frame.value, camera.mode.value, camera.adjustment.value];
    if (this.#scene.hover.peek() && performance.now() - this.#hoveredAt > HOVER_MS)
      this.#hover({x: 0, y: 0});
  }

  #hover({object, x, y}: Pick<XVIZPickingInfo, 'object' | 'x' | 'y'>): void {
    this.#hoveredAt = performance.now();
    this.#scene.hover.value = object ? {primitive: object, x, y} : null;
    this.#viewer.session.value.hoveredId.value = object?.id ?? null;
  }

  #select(x: number, y: number): void {
    if (!this.#deck.isInitialized) return;
    const picked: PickedPrimitive | undefined = this.#deck.pickObject({
      x,
      y,
      radius: PICKING_RADIUS
    })?.object;
    const {selection} = this.#viewer.session.value;
    // The ground is often a primitive too, and a click on it should let go of an object.
    selection.value = picked && (picked.id !== null || !selection.value) ? picked : null;
  }
}
