// Draws two-column rows as arrows, laid out by letting nodes repel and arrows pull.
import {drawing, hint, counted} from './dom.js';

const MOST_ARROWS = 300;
const STEPS = 300;
const MARGIN = 45;
const RADIUS = 6;

export function graph({columns, rows}, width, height) {
  if (columns.length !== 2 || rows.length === 0) {
    return [hint('An answer with two columns is drawn here, with an arrow for each row.')];
  }
  const nodes = new Map();
  const nodeFor = value => nodes.get(value) ?? nodes.set(value, {name: String(value)}).get(value);
  const arrows = rows.slice(0, MOST_ARROWS).map(row => row.map(nodeFor));
  const placed = [...nodes.values()];
  layOut(placed, arrows);
  fit(placed, 'x', Math.min(width, 300 * Math.sqrt(placed.length)), width);
  fit(placed, 'y', height, height);
  const picture = drawing('svg', {viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': `A graph of ${counted(arrows.length, 'row')}`},
    drawing('marker', {id: 'tip', viewBox: '0 0 10 10', refX: 10 + RADIUS + 2, refY: 5, markerWidth: 10, markerHeight: 10, orient: 'auto'},
      drawing('path', {d: 'M0 1L10 5L0 9z'})),
    ...placed.flatMap(({x, y, name}) =>
      [drawing('circle', {cx: x, cy: y, r: RADIUS}), drawing('text', {x, y: y - 2 * RADIUS}, name.slice(0, 30))]),
    ...arrows.map(([from, to]) => drawing('path', {d: curve(from, to), 'marker-end': 'url(#tip)'})));
  return rows.length > MOST_ARROWS ? [hint(`The first ${MOST_ARROWS} of ${counted(rows.length, 'row')}.`), picture] : [picture];
}

// A slight bend keeps the two directions apart.
function curve(from, to) {
  const bend = from === to
    ? `C${from.x - 30} ${from.y + 45} ${from.x + 30} ${from.y + 45}`
    : `Q${(from.x + to.x) / 2 + (to.y - from.y) / 12} ${(from.y + to.y) / 2 - (to.x - from.x) / 12}`;
  return `M${from.x} ${from.y}${bend} ${to.x} ${to.y}`;
}

function layOut(nodes, arrows) {
  const goldenAngle = Math.PI * (3 - Math.sqrt(5));
  nodes.forEach((node, i) => Object.assign(node, {x: Math.sqrt(i) * Math.cos(i * goldenAngle), y: Math.sqrt(i) * Math.sin(i * goldenAngle)}));
  for (let step = STEPS; step > 0; step--) {
    nodes.forEach(node => Object.assign(node, {dx: -node.x / 4, dy: -node.y / 2}));
    nodes.forEach(one => nodes.forEach(other => push(one, other, distance => 1 / distance)));
    arrows.forEach(([from, to]) => {
      push(from, to, distance => -distance);
      push(to, from, distance => -distance);
    });
    for (const node of nodes) {
      const damping = Math.min(0.2, step / STEPS / (Math.hypot(node.dx, node.dy) || 1));
      node.x += node.dx * damping;
      node.y += node.dy * damping;
    }
  }
}

function push(node, from, force) {
  const distance = Math.max(Math.hypot(node.x - from.x, node.y - from.y), 0.01);
  node.dx += (node.x - from.x) / distance * force(distance);
  node.dy += (node.y - from.y) / distance * force(distance);
}

function fit(nodes, axis, used, room) {
  const low = Math.min(...nodes.map(node => node[axis]));
  const span = Math.max(...nodes.map(node => node[axis])) - low;
  nodes.forEach(node => node[axis] = room / 2 + (span ? (node[axis] - low) / span - 0.5 : 0) * (used - 2 * MARGIN));
}
