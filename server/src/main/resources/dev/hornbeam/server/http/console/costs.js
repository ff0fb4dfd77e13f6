// What each rule cost in one run, the slowest first.
import {element} from './dom.js';
import {coloured} from './language.js';

export function costs(rules) {
  const slowest = Math.max(0.1, ...rules.map(({ms}) => ms));
  const line = ({ms, rows, other_rows: others, rule, place}) => element('tr', {},
    element('td', {}, element('meter', {max: slowest, value: ms, 'aria-label': 'Share of the time'})),
    element('td', {class: 'number'}, Number(ms).toFixed(1)),
    ...[rows, others].map(count => element('td', {class: 'number'}, count.toLocaleString('en'))),
    element('td', {}, coloured(rule), element('small', {}, ` ${place}`)));
  const heading = element('tr', {}, element('td', {}), ...['ms', 'rows', 'other rows'].map(name => element('th', {class: 'number'}, name)), element('th', {}, 'rule'));
  return element('table', {class: 'costs'}, element('thead', {}, heading), element('tbody', {}, ...rules.map(line)));
}
