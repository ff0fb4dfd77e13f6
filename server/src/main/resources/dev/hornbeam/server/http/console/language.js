// What the console knows of Datalog and SQL: enough to colour them, and to write a value.
import {element} from './dom.js';

const SQL_START = /^(?:\s|--.*|\/\*[^]*?\*\/|\()*(?:select|with|values|insert|update|delete|create|alter|drop|truncate|explain|show|set|begin|commit|rollback)(?:\s+(?!\s*:-)|[*;]|$)/i;
const SQL = /(?<comment>--.*|\/\*[^]*?\*\/)|(?<value>'[^']*'?|\b\d[\d.]*)|(?<keyword>\b(?:select|distinct|from|where|join|left|on|as|with|recursive|union|all|group|order|by|having|limit|and|or|not|in|is|null|exists|values|insert|into|update|set|delete|create|alter|drop|table|rules|explain)\b)|"[^"]*"|\w+/gi;
const DATALOG = /(?<comment>%.*|\/\*[^]*?\*\/)|(?<value>'(?:[^'\\\n]|\\.)*'?|"(?:[^"\\\n]|\\.)*"?|\b\d+(?:\.\d+)?)|(?<keyword>:-|\?-|\\\+|\b(?:not|is|mod|null|true|false)\b|\b(?:count|count_distinct|sum|avg|min|max)(?=\())|(?<variable>[A-Z_$]\w*)|\w+/g;

export const isSql = text => SQL_START.test(text);

/** The comments, values, keywords and variables of a text, in order. */
export const tokens = text => [...text.matchAll(isSql(text) ? SQL : DATALOG)]
  .map(({0: spelling, groups, index}) => ({kind: Object.keys(groups).find(name => groups[name]), from: index, to: index + spelling.length}))
  .filter(({kind}) => kind);

export function coloured(text) {
  const nodes = document.createDocumentFragment();
  let done = 0;
  for (const {kind, from, to} of tokens(text)) {
    nodes.append(text.slice(done, from), element('span', {class: kind}, text.slice(from, done = to)));
  }
  nodes.append(text.slice(done));
  return nodes;
}

export const variablesFor = ({columns}) =>
  columns.map(({name}, i) => /^[a-z]\w*$/.test(name) ? name[0].toUpperCase() + name.slice(1) : `C${i + 1}`);

export const goalFor = relation =>
  `?- ${quoted(relation.name)}${relation.columns.length > 0 ? `(${variablesFor(relation).join(', ')})` : ''}.`;

/** A goal without its comments, its ?- and its full stop. */
export const bareGoal = text =>
  text.replace(DATALOG, (token, comment) => comment ? '' : token).trim().replace(/^\?-/, '').replace(/\.$/, '');

export const quoted = text => /^[a-z]\w*$/.test(text) && !/^(true|false|null|not|is|mod|fail)$/.test(text)
  ? text
  : `'${text.replace(/[\\']/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}'`;

export const isNumeric = column => column.type === 'integer' || column.type === 'decimal';

export function literal(value, column) {
  if (typeof value !== 'string' || isNumeric(column)) {
    return String(value);
  }
  return column.type === 'date' || column.type === 'timestamp' ? `${column.type}("${value}")` : quoted(value);
}
