// Shows the steps of a proof, or of the reason that there is none, as a tree that unfolds as it is opened.
import {element} from './dom.js';

const OPEN_AT_FIRST = 150;
const REMARKS = {
  row: 'stored', test: 'holds', holds: 'holds', fails: 'fails', no_row: 'no such row is stored', instead: 'holds instead',
  beaten: 'reached through values that were later beaten',
};

export function proof({steps}) {
  const shown = new Set();

  function tree(position, above) {
    const step = steps[position];
    const again = shown.has(position) && step.children.length > 0;
    const place = step.rule ? `${step.source}:${step.line}` : '';
    const remark = again
      ? (above.has(position) ? 'assumed, as it is being shown above' : 'shown elsewhere in this proof')
      : REMARKS[step.kind] ?? (step.kind === 'attempt' ? `tried ${place}` : `${place}  ${step.rule}.`);
    const line = [element('span', {class: step.kind}, step.text), element('span', {class: 'remark'}, remark)];
    shown.add(position);
    if (again || step.children.length === 0) {
      return element('div', {class: 'step'}, ...line);
    }
    const node = element('details', {class: 'step'}, element('summary', {}, ...line));
    const unfold = () => {
      const path = new Set(above).add(position);
      step.children.forEach(child => node.append(tree(child, path)));
    };
    node.open = shown.size < OPEN_AT_FIRST;
    if (node.open) {
      unfold();
    } else {
      node.addEventListener('toggle', unfold, {once: true});
    }
    return node;
  }

  return tree(0, new Set());
}
