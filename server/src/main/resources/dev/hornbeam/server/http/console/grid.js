// A result grid that makes elements only for the rows in view.
import {element} from './dom.js';
import {isNumeric} from './language.js';

const ROW_HEIGHT = 26;
const MEASURED_ROWS = 300;
const WIDEST_COLUMN = 60;

export function grid({columns, rows}, openRow) {
  const widths = columns.map((column, i) => Math.min(WIDEST_COLUMN, Math.max(
    column.name.length + column.type.length + 2, ...rows.slice(0, MEASURED_ROWS).map(row => String(row[i]).length + 1))));
  const cell = (role, i, style, ...content) => {
    const node = element('div', {role, class: `${style} ${isNumeric(columns[i]) ? 'number' : ''}`}, ...content);
    node.style.width = `${widths[i]}ch`;
    return node;
  };
  const heading = element('div', {role: 'row'},
    ...columns.map((column, i) => cell('columnheader', i, '', `${column.name} `, element('small', {}, column.type))));
  const body = element('div', {class: 'grid-body', role: 'rowgroup'});
  const view = element('div', {class: 'grid', role: 'grid', tabindex: 0, 'aria-label': 'Rows', 'aria-rowcount': rows.length + 1}, heading, body);
  body.style.height = `${rows.length * ROW_HEIGHT}px`;
  let chosen = 0;

  function line(row, index) {
    const node = element('div', {role: 'row', id: `row-${index}`, 'aria-rowindex': index + 2, 'aria-selected': index === chosen},
      ...row.map((value, i) => cell('gridcell', i, value === null ? 'null' : '', String(value))));
    node.title = row.join(', ');
    node.style.top = `${index * ROW_HEIGHT}px`;
    node.addEventListener('click', () => openRow(rows[chosen = index]));
    return node;
  }

  function draw() {
    const first = Math.floor(view.scrollTop / ROW_HEIGHT);
    body.replaceChildren(...rows.slice(first, first + view.clientHeight / ROW_HEIGHT + 2).map((row, i) => line(row, first + i)));
    view.setAttribute('aria-activedescendant', `row-${chosen}`);
  }

  view.addEventListener('keydown', event => {
    const page = Math.floor(view.clientHeight / ROW_HEIGHT) - 1;
    const move = {ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: rows.length, Home: -rows.length}[event.key];
    if (move) {
      event.preventDefault();
      chosen = Math.max(0, Math.min(rows.length - 1, chosen + move));
      view.scrollTop = Math.max(Math.min(view.scrollTop, chosen * ROW_HEIGHT), (chosen + 2) * ROW_HEIGHT - view.clientHeight);
      draw();
    } else if (event.key === 'Enter' && !event.ctrlKey && !event.metaKey && rows.length > 0) {
      openRow(rows[chosen]);
    }
  });
  view.addEventListener('scroll', draw);
  new ResizeObserver(draw).observe(view);
  return view;
}
