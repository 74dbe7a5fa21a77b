import type {TreeTable} from '@xviz-loaders/xviz';

type Node = NonNullable<TreeTable['nodes']>[number];

export type Row = {
  id: string;
  values: unknown[];
  depth: number;
  hasChildren: boolean;
  isOpen: boolean;
};

export type RowOptions = {
  /** Column -1 is the rows' ids. */
  sort: {column: number; direction: 1 | -1} | null;
  filter: string;
  isOpen(id: string): boolean;
};

const COLLATOR = new Intl.Collator('en', {numeric: true});

/** The rows that show, in order. A filter lists the rows that match, wherever in the tree they are. */
export function listRows(nodes: readonly Node[], {sort, filter, isOpen}: RowOptions): Row[] {
  const order = (list: Node[]): Node[] => {
    if (!sort) return list;
    const read = (node: Node): unknown =>
      sort.column < 0 ? node.id : node.column_values?.[sort.column];
    return list.sort((a, b) => sort.direction * compare(read(a), read(b)));
  };
  const toRow = (node: Node, depth: number, hasChildren: boolean): Row => {
    const id = String(node.id);
    return {
      id,
      values: node.column_values ?? [],
      depth,
      hasChildren,
      isOpen: hasChildren && isOpen(id)
    };
  };

  const words = filter.trim().toLowerCase();
  if (words) {
    const matches = nodes.filter(({id, column_values: values = []}) =>
      [id, ...values].some(value => String(value).toLowerCase().includes(words))
    );
    return order(matches).map(node => toRow(node, 0, false));
  }

  const {roots, children} = link(nodes);
  const rows: Row[] = [];
  // With a stack of its own, since a tree may be as deep as it is long.
  const stack = order(roots)
    .reverse()
    .map(node => ({node, depth: 0}));
  for (let next = stack.pop(); next; next = stack.pop()) {
    const own = children.get(next.node);
    const row = toRow(next.node, next.depth, own !== undefined);
    rows.push(row);
    if (own && row.isOpen)
      for (const node of order(own).reverse()) stack.push({node, depth: next.depth + 1});
  }
  return rows;
}

/** A node whose parent is missing, or that would be its own ancestor, is a root. */
function link(nodes: readonly Node[]): {roots: Node[]; children: Map<Node, Node[]>} {
  const byId = new Map(nodes.map(node => [String(node.id), node]));
  const parents = new Map<Node, Node>();
  const children = new Map<Node, Node[]>();
  const roots: Node[] = [];
  for (const node of nodes) {
    const parent = node.parent === undefined ? undefined : byId.get(String(node.parent));
    let ancestor = parent;
    // Only a node that has children already can close a ring.
    while (ancestor && ancestor !== node && children.has(node)) ancestor = parents.get(ancestor);
    if (!parent || ancestor === node) {
      roots.push(node);
      continue;
    }
    parents.set(node, parent);
    if (!children.get(parent)?.push(node)) children.set(parent, [node]);
  }
  return {roots, children};
}

/** The protocol sends a number column's values as text, so text that is a number sorts as one. */
function compare(a: unknown, b: unknown): number {
  const difference = Number(a) - Number(b);
  return Number.isNaN(difference) ? COLLATOR.compare(String(a ?? ''), String(b ?? '')) : difference;
}
