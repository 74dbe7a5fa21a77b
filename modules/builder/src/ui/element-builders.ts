import type {UIElement} from '@xviz-loaders/xviz';
import type {Reporter} from '../reporter.js';

/** A component of a panel: a metric, plot, table, tree table, video or select. */
export interface XVIZComponentBuilder {
  getUI(): UIElement;
}

/** A panel or a container. */
export interface XVIZContainerBuilder extends XVIZComponentBuilder {
  /** Appends a container or a component, and returns it. */
  child<Child extends XVIZComponentBuilder>(child: Child): Child;
}

export class ElementBuilder implements XVIZContainerBuilder {
  /** Null for an element that was refused, which its parent leaves out. */
  readonly element: UIElement | null;
  readonly #children: ElementBuilder[] = [];
  readonly #reporter: Reporter;

  constructor(element: UIElement | null, reporter: Reporter) {
    this.element = element;
    this.#reporter = reporter;
  }

  child<Child extends XVIZComponentBuilder>(child: Child): Child {
    if (!this.element) return child;
    const {type, name, title, children} = this.element;
    const subject = `${type.toLowerCase()} ${name ?? title ?? ''}`.trim();
    if (!children) {
      this.#reporter.error(subject, 'only a panel or a container has children');
    } else if (!(child instanceof ElementBuilder) || child.element?.type === 'PANEL') {
      this.#reporter.error(subject, 'a child must be a container or a component');
    } else if (child.#contains(this)) {
      this.#reporter.error(subject, 'a container cannot be inside itself');
    } else if (child.element) {
      this.#children.push(child);
    }
    return child;
  }

  getUI(): UIElement {
    const fields = Object.entries(this.element ?? {}).filter(([, value]) => value !== undefined);
    const element = structuredClone(Object.fromEntries(fields)) as UIElement;
    element.children?.push(...this.#children.map(child => child.getUI()));
    return element;
  }

  #contains(other: ElementBuilder): boolean {
    return other === this || this.#children.some(child => child.#contains(other));
  }
}
