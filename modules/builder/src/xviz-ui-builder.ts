import type {UIElement} from '@xviz-loaders/xviz';
import {isName, isNames, Reporter, type ValidationOptions} from './reporter.js';
import {
  ElementBuilder,
  type XVIZComponentBuilder,
  type XVIZContainerBuilder
} from './ui/element-builders.js';

type Interaction = 'REORDERABLE' | 'DRAG_OUT';
type Layout = 'VERTICAL' | 'HORIZONTAL';
type GroupOptions = {
  name?: string;
  layout?: Layout | Lowercase<Layout>;
  interactions?: Interaction | readonly Interaction[];
};
/** A component with no title is called after its streams. */
type Caption = {title?: string; description?: string};
type TableOptions = Caption & {stream: string; displayObjectId?: boolean};
type PlotOptions = Caption & {
  independentVariable?: string;
  dependentVariables?: readonly string[];
  /** Bands, each from three variable streams. */
  regions?: readonly {x: string; yMin: string; yMax: string}[];
};
type Requirement = [ok: boolean, field: string, expected: string, value: unknown];

const needName = (field: string, value: unknown): Requirement => [
  isName(value),
  field,
  'a name',
  value
];
const needStreams = (field: string, value: unknown): Requirement => [
  isNames(value) && value.length > 0,
  field,
  'an array of one or more streams',
  value
];

/**
 * Makes the panels that a viewer shows beside the scene.
 *
 * @example
 * const ui = new XVIZUIBuilder();
 * ui.child(ui.panel({name: 'Metrics'})).child(ui.metric({streams: ['/vehicle/velocity']}));
 * const metadata = new XVIZMetadataBuilder().ui(ui).getMetadata();
 */
export class XVIZUIBuilder {
  readonly #reporter: Reporter;
  readonly #panels = new Map<string, ElementBuilder>();

  constructor(options: ValidationOptions = {}) {
    this.#reporter = new Reporter(options);
  }

  /** Appends a panel, and returns it. */
  child(panel: XVIZContainerBuilder): XVIZContainerBuilder {
    if (panel instanceof ElementBuilder && !panel.element) return panel;
    if (!(panel instanceof ElementBuilder) || panel.element?.type !== 'PANEL') {
      this.#reporter.error('ui', 'a child of the root must be a panel()');
      return panel;
    }
    const name = String(panel.element.name);
    if (this.#panels.has(name)) this.#reporter.error(`panel ${name}`, 'the name is taken');
    else this.#panels.set(name, panel);
    return panel;
  }

  /** The panels by name. */
  getUI(): Record<string, UIElement> {
    return Object.fromEntries(Array.from(this.#panels, ([name, panel]) => [name, panel.getUI()]));
  }

  panel(options: GroupOptions & {name: string}): XVIZContainerBuilder {
    return this.#group('PANEL', options ?? {}, needName('name', options?.name));
  }

  container(options: GroupOptions = {}): XVIZContainerBuilder {
    return this.#group('CONTAINER', options);
  }

  /** A chart of time series. */
  metric(options: Caption & {streams: readonly string[]}): XVIZComponentBuilder {
    const {streams, title = streams?.toString(), description} = options;
    const element = {type: 'METRIC', title, description, streams};
    return this.#create(element, needStreams('streams', streams));
  }

  /** A chart of variables against one of them, or of regions. */
  plot(options: PlotOptions): XVIZComponentBuilder {
    const {independentVariable, dependentVariables, regions, description} = options;
    const {title = String(dependentVariables ?? 'Regions')} = options;
    const needs: Requirement[] = [];
    if (!regions || independentVariable || dependentVariables) {
      needs.push(needName('independentVariable', independentVariable));
      needs.push(needStreams('dependentVariables', dependentVariables));
    }
    if (regions) {
      const streams = Array.isArray(regions) && regions.flatMap(r => [r?.x, r?.yMin, r?.yMax]);
      needs.push(needStreams('the x, yMin and yMax of regions', streams));
    }
    const fields = {independentVariable, dependentVariables, regions};
    return this.#create({type: 'PLOT', title, description, ...fields}, ...needs);
  }

  /** A choice among a variable's values. `target` is a JSON pointer into the configuration. */
  select(options: Caption & {stream: string; target: string}): XVIZComponentBuilder {
    const {stream, target, title = stream, description} = options;
    const element = {type: 'SELECT', title, description, stream, onchange: {target}};
    return this.#create(element, needName('stream', stream), needName('target', target));
  }

  table(options: TableOptions): XVIZComponentBuilder {
    return this.#table('TABLE', options);
  }

  treetable(options: TableOptions): XVIZComponentBuilder {
    return this.#table('TREETABLE', options);
  }

  /** The images of one of `cameras` at a time. */
  video({
    cameras,
    title,
    description
  }: Caption & {cameras: readonly string[]}): XVIZComponentBuilder {
    const element = {type: 'VIDEO', title, description, cameras};
    return this.#create(element, needStreams('cameras', cameras));
  }

  #table(type: string, options: TableOptions): ElementBuilder {
    const {stream, title = stream, description, displayObjectId} = options;
    const element = {type, title, description, stream, displayObjectId};
    return this.#create(element, needName('stream', stream));
  }

  #group(type: string, options: GroupOptions, ...needs: Requirement[]): ElementBuilder {
    const toUpper = (value: unknown): string => String(value).toUpperCase();
    const needChoice = (field: string, choices: string[], value: string): void => {
      needs.push([choices.includes(value), field, choices.join(' or '), value]);
    };
    const layout = options.layout && toUpper(options.layout);
    const interactions = options.interactions && [options.interactions].flat().map(toUpper);
    if (layout) needChoice('layout', ['VERTICAL', 'HORIZONTAL'], layout);
    for (const interaction of interactions ?? []) {
      needChoice('interactions', ['REORDERABLE', 'DRAG_OUT'], interaction);
    }
    const element = {type, name: options.name ?? '', layout, interactions, children: []};
    return this.#create(element, ...needs);
  }

  #create(element: UIElement, ...needs: Requirement[]): ElementBuilder {
    const subject = `${element.type.toLowerCase()} ${element.name ?? element.title ?? ''}`.trim();
    const ok = needs.every(([met, ...words]) => this.#reporter.expect(met, subject, ...words));
    return new ElementBuilder(ok ? element : null, this.#reporter);
  }
}
