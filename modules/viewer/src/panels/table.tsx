import {useComputed, useSignal} from '@preact/signals';
import type {JSX} from 'preact';
import {useRef} from 'preact/hooks';
import {formatUnit, formatValue} from '../format.js';
import {IconButton} from '../shell/icon.js';
import type {Session} from '../state/session.js';
import {listRows, type Row, type RowOptions} from './table-rows.js';
import {explainAbsence, WidgetFrame, type WidgetProps} from './widget-frame.js';

/** In pixels, as in the style sheet. */
const ROW_HEIGHT = 24;
const VISIBLE_ROWS = 10;
const SPARE_ROWS = 4;
/** A tree with more nodes than this starts out closed. */
const MANY_NODES = 100;

type Column = {index: number; label: string; unit: string; isNumeric: boolean};

/** A table or a tree table. Only the rows in view are in the page. */
export function Table({session, widget}: WidgetProps): JSX.Element {
  const sort = useSignal<RowOptions['sort']>(null);
  const filter = useSignal('');
  const folds = useSignal<ReadonlyMap<string, boolean>>(new Map());
  const topRow = useSignal(0);
  const tallest = useRef(0);
  const table = useComputed(() => session.state.frame.value?.streams[widget.streams[0]]?.treetable);
  const rows = useComputed(() => {
    const nodes = table.value?.nodes ?? [];
    const isOpen = (id: string): boolean => folds.value.get(id) ?? nodes.length <= MANY_NODES;
    return listRows(nodes, {sort: sort.value, filter: filter.value, isOpen});
  }).value;

  const columns = (table.value?.columns ?? []).map(({display_text, type, unit}, index): Column => {
    return {
      index,
      label: String(display_text ?? ''),
      unit: formatUnit(unit),
      isNumeric: /float|double|int/i.test(type)
    };
  });
  if (
    widget.showsObjectIds &&
    table.value &&
    !columns.some(({label}) => /^(object.?)?id$/i.test(label))
  ) {
    columns.unshift({index: -1, label: 'Object ID', unit: '', isNumeric: false});
  }
  const isTree = rows.some(row => row.hasChildren);
  // It never shrinks, or the panels below would jump with each frame.
  tallest.current = Math.max(tallest.current, Math.min(rows.length, VISIBLE_ROWS), 2);
  const first = Math.max(0, Math.min(topRow.value, rows.length - VISIBLE_ROWS) - SPARE_ROWS);
  const inView = rows.slice(first, first + VISIBLE_ROWS + 2 * SPARE_ROWS);

  const sortBy = (column: number): void => {
    const direction = sort.value?.column === column ? sort.value.direction : 0;
    sort.value = direction === -1 ? null : {column, direction: direction === 0 ? 1 : -1};
  };
  const getOrder = (column: number): 'ascending' | 'descending' | undefined => {
    if (sort.value?.column !== column) return undefined;
    return sort.value.direction === 1 ? 'ascending' : 'descending';
  };
  const fold = ({id, isOpen}: Row): void => {
    folds.value = new Map(folds.value).set(id, !isOpen);
  };
  const search = (
    <input
      type="search"
      aria-label={`Filter ${widget.title || 'rows'}`}
      placeholder="Filter"
      value={filter}
      onInput={({currentTarget}) => {
        filter.value = currentTarget.value;
      }}
    />
  );

  return (
    <WidgetFrame widget={widget} aside={search}>
      <div
        class="table"
        style={{height: (tallest.current + 1) * ROW_HEIGHT + 2}}
        onScroll={({currentTarget}) => {
          topRow.value = Math.floor(currentTarget.scrollTop / ROW_HEIGHT);
        }}
      >
        <table
          aria-rowcount={rows.length + 1}
          data-tree={isTree}
          style={{minWidth: 64 * columns.length}}
        >
          <thead>
            <tr>
              {columns.map(({index, label, unit, isNumeric}) => (
                <th key={index} scope="col" data-numeric={isNumeric} aria-sort={getOrder(index)}>
                  <button
                    type="button"
                    title={`${label} ${unit}`.trim()}
                    onClick={() => sortBy(index)}
                  >
                    {label} <span>{unit}</span>
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody
            style={{
              '--above': `${first * ROW_HEIGHT}px`,
              '--below': `${(rows.length - first - inView.length) * ROW_HEIGHT}px`
            }}
          >
            {inView.map((row, at) => (
              <TableRow
                key={first + at}
                session={session}
                row={row}
                place={first + at}
                columns={columns}
                onFold={fold}
              />
            ))}
          </tbody>
        </table>
        {rows.length === 0 && (
          <p class="hint">{table.value ? 'No rows' : explainAbsence(session, widget.streams)}</p>
        )}
      </div>
    </WidgetFrame>
  );
}

type RowProps = {
  session: Session;
  row: Row;
  place: number;
  columns: Column[];
  onFold(row: Row): void;
};

function TableRow({session, row, place, columns, onFold}: RowProps): JSX.Element {
  const {selection, hoveredId, state} = session;
  // A row is about an object if its id, or the text in one of its cells, is that object's id.
  const names = [row.id, ...row.values.filter(value => typeof value === 'string')];
  const findObject = (): string | null =>
    names.find(name => state.frame.peek()?.objects[name]) ?? null;
  const select = (): void => {
    const id = findObject();
    if (id !== null) selection.value = {id};
  };
  return (
    <tr
      tabIndex={0}
      aria-rowindex={place + 2}
      aria-current={names.some(name => name === selection.value?.id)}
      onPointerEnter={() => {
        hoveredId.value = findObject();
      }}
      onPointerLeave={() => {
        hoveredId.value = null;
      }}
      onClick={select}
      onKeyDown={({key}) => key === 'Enter' && select()}
    >
      {columns.map(({index, isNumeric}, at) => {
        const value = index < 0 ? row.id : row.values[index];
        return (
          <td
            key={index}
            data-numeric={isNumeric}
            title={String(value ?? '')}
            style={at === 0 ? {'--depth': Math.min(row.depth, 6)} : undefined}
          >
            {at === 0 && row.hasChildren && (
              <IconButton
                icon="chevron"
                label={`Rows under ${formatValue(value)}`}
                aria-expanded={row.isOpen}
                onClick={() => onFold(row)}
              />
            )}
            {formatValue(value ?? '')}
          </td>
        );
      })}
    </tr>
  );
}
