// Draws rows as arrows from their first column to their second. A large answer starts small, and grows where it is clicked.
import {counted, element, hint} from './dom.js';

const ARROWS_AT_FIRST = 40;
const ARROWS_PER_CLICK = 40;
const READABLE_ZOOM = 0.9;

/** `place` holds the drawing, so that its nodes stay where they are when the rows change. */
export async function graph({columns, rows}, place) {
  if (columns.length < 2 || rows.length === 0) {
    return [hint('An answer with two or more columns is drawn here, with an arrow for each row.')];
  }
  const {default: cytoscape} = await import('cytoscape');
  const arrowsAt = new Map();
  rows.forEach((row, index) => new Set(row.slice(0, 2).map(String)).forEach(name =>
    (arrowsAt.get(name) ?? arrowsAt.set(name, []).get(name)).push(index)));
  const drawn = new Set();
  const canvas = element('div', {class: 'canvas', role: 'img', 'aria-label': 'The rows as a graph'});
  const caption = element('span', {id: 'graph-caption'});
  const finder = element('input', {id: 'graph-find', placeholder: 'Find and expand', 'aria-label': 'Find a node and expand it', size: 14});
  const fit = element('button', {type: 'button'}, 'Fit');
  const before = new Map(place.drawing?.nodes().map(node => [node.data('name'), {...node.position()}]));
  const viewport = place.drawing && {zoom: place.drawing.zoom(), pan: {...place.drawing.pan()}};
  place.drawing?.destroy();
  let drawing;

  const hiddenAt = name => arrowsAt.get(name).filter(index => !drawn.has(index));
  const nodeOf = name => drawing.getElementById(`node ${name}`);

  function add(indexes, near = {x: 0, y: 0}) {
    for (const index of indexes) {
      const [from, to] = rows[index].slice(0, 2).map(String);
      for (const name of [from, to].filter((each, i) => nodeOf(each).empty() && (i === 0 || from !== to))) {
        const scattered = {x: near.x + 80 * Math.cos(index), y: near.y + 80 * Math.sin(index + (name === to))};
        drawing.add({data: {id: `node ${name}`, name}, position: before.get(name) ?? scattered});
      }
      drawing.add({data: {source: `node ${from}`, target: `node ${to}`, label: rows[index].slice(2).join(', ').slice(0, 30)}});
      drawn.add(index);
    }
    drawing.nodes().forEach(node => {
      const more = hiddenAt(node.data('name')).length;
      node.data({label: node.data('name').slice(0, 30) + (more ? ` +${more}` : ''), more});
    });
    caption.textContent = `${counted(drawing.nodes().length, 'node')}, ${drawn.size} of ${counted(rows.length, 'row')}.`
      + (drawn.size < rows.length ? ' Click a node marked + to expand it.' : ' Drag to pan, and scroll to zoom.');
  }

  const layOut = options => drawing.layout({
    name: 'cose', animate: false, nodeDimensionsIncludeLabels: true, idealEdgeLength: 60, padding: 24, ...options,
  }).run();

  function expand(name) {
    const more = hiddenAt(name).slice(0, ARROWS_PER_CLICK);
    if (more.length > 0) {
      add(more, nodeOf(name).position());
      layOut({fit: false});
    }
    drawing.zoom(Math.max(drawing.zoom(), READABLE_ZOOM)).center(nodeOf(name).select());
  }

  // Cytoscape measures its container, so it starts once that is on the page.
  requestAnimationFrame(() => {
    drawing = place.drawing = cytoscape({container: canvas, style: style(canvas), minZoom: 0.1, maxZoom: 1.6});
    add(firstArrows(rows, arrowsAt, before));
    const kept = drawing.nodes().filter(node => before.has(node.data('name'))).lock();
    if (kept.length < drawing.nodes().length) {
      layOut({randomize: kept.length === 0});
    }
    kept.unlock();
    const {w, h} = drawing.nodes().boundingBox();
    if (before.size === 0 && (h > w) === (drawing.width() > drawing.height())) {
      drawing.nodes().positions(node => ({x: node.position('y'), y: node.position('x')}));
      drawing.fit(undefined, 24);
    }
    if (viewport) {
      drawing.viewport(viewport);
    }
    drawing.on('tap', 'node', ({target}) => hiddenAt(target.data('name')).length > 0 && expand(target.data('name')));
    addEventListener('themechange', () => drawing.destroyed() || drawing.style(style(canvas)));
  });
  fit.addEventListener('click', () => drawing.fit(undefined, 24));
  finder.addEventListener('keydown', ({key}) => {
    if (key === 'Enter') {
      finder.setCustomValidity(arrowsAt.has(finder.value) ? '' : 'No row has this value.');
      finder.reportValidity() && expand(finder.value);
    }
  });
  return [canvas, element('div', {class: 'bar footer'}, fit, finder, caption)];
}

/** Those between the nodes of an earlier drawing, and then more by a breadth-first search, so that they hang together. */
function firstArrows(rows, arrowsAt, before) {
  const chosen = new Set([...before.keys()].flatMap(name => arrowsAt.get(name) ?? [])
    .filter(index => before.has(String(rows[index][0])) && before.has(String(rows[index][1]))).slice(0, 10 * ARROWS_AT_FIRST));
  for (let start = 0; start < rows.length && chosen.size < ARROWS_AT_FIRST; start++) {
    const reached = new Set(chosen.has(start) ? [] : [String(rows[start][0])]);
    for (const name of reached) {
      for (const index of arrowsAt.get(name).slice(0, rows.length > ARROWS_AT_FIRST ? ARROWS_PER_CLICK / 4 : undefined)) {
        if (chosen.size < ARROWS_AT_FIRST) {
          chosen.add(index);
          reached.add(String(rows[index][0])).add(String(rows[index][1]));
        }
      }
    }
  }
  return chosen;
}

// A canvas cannot read the page's variables, so the stylesheet hands it its colours as properties of the container.
function style(canvas) {
  const {color: text, outlineColor: accent, textDecorationColor: faint, backgroundColor: panel} = getComputedStyle(canvas);
  return [
    {selector: 'node', style: {width: 14, height: 14, 'background-color': accent, color: text, 'font-size': 13, 'text-margin-y': -3}},
    {selector: '[label]', style: {label: 'data(label)', 'text-outline-color': panel, 'text-outline-width': 2}},
    {selector: 'node[more > 0], node:selected', style: {'border-width': 6, 'border-color': accent, 'border-opacity': 0.35}},
    {
      selector: 'edge',
      style: {
        width: 1.2, 'curve-style': 'bezier', 'target-arrow-shape': 'triangle', 'line-color': faint, 'target-arrow-color': faint,
        color: faint, 'font-size': 10, 'text-rotation': 'autorotate', 'text-margin-y': -7,
      },
    },
  ];
}
