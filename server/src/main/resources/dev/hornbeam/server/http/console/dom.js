// Every element is made here, from nodes and text. No value is ever parsed as HTML.

export const byId = id => document.getElementById(id);

export function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children);
  return node;
}

export const hint = text => element('p', {class: 'hint'}, text);

export const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
