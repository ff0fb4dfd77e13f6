// The rows of an answer, a page at a time, in the order of any column.
import {element} from './dom.js';
import {isNumeric} from './language.js';

const PAGE_ROWS = 100;
const texts = new Intl.Collator('en', {numeric: true});

/** `place` holds the order and the chosen row, so that they outlast new rows. */
export function grid({columns, rows: unsorted}, place, openRow) {
  const headings = columns.map((column, i) => {
    const button = element('button', {type: 'button'}, `${column.name} `, element('small', {}, column.type));
    button.addEventListener('click', () => {
      Object.assign(place, {direction: place.column === i ? -place.direction : 1, column: i});
      rows = sorted(unsorted, columns, place);
      choose(0);
    });
    return element('th', {scope: 'col', class: isNumeric(column) ? 'number' : ''}, button);
  });
  const body = element('tbody', {});
  const table = element('table', {class: 'grid', role: 'grid', tabindex: 0, 'aria-label': 'Rows', 'aria-rowcount': unsorted.length + 1},
    element('thead', {}, element('tr', {}, ...headings, element('td', {class: 'filler'}))), body);
  const range = element('span', {id: 'page-range'});
  const [previous, next] = [['previous', 'Previous', -1], ['next', 'Next', 1]].map(([id, label, step]) => {
    const button = element('button', {type: 'button', id: `${id}-page`}, label);
    button.addEventListener('click', () => choose(firstOfPage() + step * PAGE_ROWS));
    return button;
  });
  const firstOfPage = () => place.chosen - place.chosen % PAGE_ROWS;
  let rows = sorted(unsorted, columns, place);

  function line(row, index) {
    const cells = row.map((value, i) =>
      element('td', {class: value === null ? 'null' : isNumeric(columns[i]) ? 'number' : '', title: String(value)}, String(value)));
    const node = element('tr', {id: `row-${index}`, 'aria-rowindex': index + 2, 'aria-selected': index === place.chosen}, ...cells, element('td', {}));
    node.addEventListener('click', () => openRow(rows[place.chosen = index]));
    return node;
  }

  function choose(index) {
    place.chosen = Math.max(0, Math.min(rows.length - 1, index));
    const first = firstOfPage();
    const end = Math.min(rows.length, first + PAGE_ROWS);
    body.replaceChildren(...rows.slice(first, end).map((row, i) => line(row, first + i)));
    headings.forEach((heading, i) =>
      heading.setAttribute('aria-sort', place.column !== i ? 'none' : place.direction > 0 ? 'ascending' : 'descending'));
    range.textContent = `${(first + 1).toLocaleString('en')}–${end.toLocaleString('en')} of ${rows.length.toLocaleString('en')}`;
    previous.disabled = first === 0;
    next.disabled = end === rows.length;
    table.setAttribute('aria-activedescendant', `row-${place.chosen}`);
    body.children[place.chosen - first]?.scrollIntoView({block: 'nearest'});
  }

  table.addEventListener('keydown', event => {
    const move = {ArrowDown: 1, ArrowUp: -1, PageDown: PAGE_ROWS, PageUp: -PAGE_ROWS, End: rows.length, Home: -rows.length}[event.key];
    if (move) {
      event.preventDefault();
      choose(place.chosen + move);
    } else if (event.key === 'Enter' && event.target === table && rows.length > 0) {
      openRow(rows[place.chosen]);
    }
  });
  choose(place.chosen ?? 0);
  const pager = rows.length > PAGE_ROWS ? [element('div', {class: 'bar footer'}, previous, next, range)] : [];
  return [element('div', {class: 'scrolling'}, table), ...pager];
}

/** Nulls come last. */
function sorted(rows, columns, {column, direction}) {
  if (column === undefined) {
    return rows;
  }
  const compare = isNumeric(columns[column]) ? compareNumbers : (one, other) => texts.compare(one, other);
  return rows.toSorted(({[column]: one}, {[column]: other}) =>
    one === null || other === null ? (one === null) - (other === null) : direction * compare(one, other));
}

// Long numbers are strings, and two of them may round to the same.
const compareNumbers = (one, other) => one - other || Math.sign(one) * texts.compare(one, other);
