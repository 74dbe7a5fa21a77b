import type {Scalar, TreeTable} from '@xviz-loaders/xviz';
import type {StreamContext} from './stream-context.js';

type RowId = string | number;
type Cells = readonly (Scalar | null)[];
type Row = {id: RowId; parent: Row | null; cells: Cells | undefined};

/** Describes a table, or a tree of rows. */
export interface XVIZUIPrimitiveBuilder {
  /** A column's type is `STRING`, `DOUBLE`, `INT32` or `BOOLEAN`. */
  treetable(columns: TreeTable['columns']): this;
  /** Adds a row at the top level. */
  row(id: RowId, values?: Cells | null): XVIZTreeTableRowBuilder;
}

/** A row of a tree table. */
export interface XVIZTreeTableRowBuilder {
  /** Adds a row under this one, and returns the new row. */
  child(id: RowId, values?: Cells | null): XVIZTreeTableRowBuilder;
}

const COLUMN_TYPES = new Map([
  ...['STRING', 'DOUBLE', 'INT32', 'BOOLEAN'].map(type => [type, type] as const),
  ['FLOAT', 'DOUBLE'],
  ['NUMBER', 'DOUBLE'],
  ['INTEGER', 'INT32'],
  ['INT', 'INT32'],
  ['BOOL', 'BOOLEAN']
]);

export class TableBuilder implements XVIZUIPrimitiveBuilder {
  readonly #context: StreamContext;
  readonly #rows = new Map<string, Row>();
  #columns: TreeTable['columns'] | null = null;

  constructor(context: StreamContext) {
    this.#context = context;
  }

  treetable(columns: TreeTable['columns']): this {
    const {name, reporter} = this.#context;
    if (!reporter.expect(Array.isArray(columns), name, 'columns', 'an array', columns)) return this;
    this.#columns = columns.map(column => {
      const {display_text: title, type: given, unit} = column ?? {};
      const type = COLUMN_TYPES.get(String(given).toUpperCase());
      reporter.expect(typeof title === 'string', name, 'display_text', 'a string', title);
      reporter.expect(!!type, name, "a column's type", 'STRING, DOUBLE, INT32 or BOOLEAN', given);
      return {display_text: String(title ?? ''), type: type ?? 'STRING', ...(unit && {unit})};
    });
    return this;
  }

  row(id: RowId, values?: Cells | null): XVIZTreeTableRowBuilder {
    return this.#addRow({id, parent: null, cells: values ?? undefined});
  }

  /** The schema wants whole numbers for ids, so rows with other ids are numbered from 1. */
  finish(): TreeTable | null {
    const {name, reporter} = this.#context;
    if (!this.#columns) {
      reporter.error(name, 'a table has no columns; call treetable()');
      return null;
    }
    const rows = [...this.#rows.values()];
    const keepsIds = rows.every(({id}) => /^(0|[1-9]\d{0,8})$/.test(String(id)));
    const ids = new Map(rows.map((row, index) => [row, keepsIds ? Number(row.id) : index + 1]));
    const nodes = Array.from(ids, ([{parent, cells}, id]) => ({
      id,
      ...(parent && ids.has(parent) && {parent: ids.get(parent)}),
      ...(cells && {column_values: cells.map(cell => String(cell ?? ''))})
    }));
    return {columns: this.#columns, nodes};
  }

  #addRow(row: Row): XVIZTreeTableRowBuilder {
    const {name, reporter} = this.#context;
    const {id, cells = []} = row;
    const width = this.#columns?.length ?? Number.POSITIVE_INFINITY;
    const fits = Array.isArray(cells) && cells.length <= width;
    if (this.#rows.has(String(id))) reporter.error(name, `two rows have the id ${id}`);
    else if (reporter.expect(fits, name, `row ${id}`, 'at most a value for each column', cells)) {
      this.#rows.set(String(id), row);
    }
    return {
      child: (childId, values) =>
        this.#addRow({id: childId, parent: row, cells: values ?? undefined})
    };
  }
}
