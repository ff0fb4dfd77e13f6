// What the console knows of Datalog and SQL: enough to colour them, and to write a value.
import {element} from './dom.js';

const SQL_START = /^(?:\s|--.*|\/\*[^]*?\*\/|\()*(?:select|with|values|insert|update|delete|create|alter|drop|truncate|explain)(?:\s|\*|$)/i;
const SQL = /(?<comment>--.*|\/\*[^]*?\*\/)|(?<value>'[^']*'?|\b\d[\d.]*)|(?<keyword>\b(?:select|distinct|from|where|join|left|on|as|with|recursive|union|all|group|order|by|having|limit|and|or|not|in|is|null|exists|values|insert|into|update|set|delete|create|alter|drop|table|rules|explain)\b)|"[^"]*"|\w+/gi;
const DATALOG = /(?<comment>%.*|\/\*[^]*?\*\/)|(?<value>'(?:[^'\\\n]|\\.)*'?|"(?:[^"\\\n]|\\.)*"?|\b\d+(?:\.\d+)?)|(?<keyword>:-|\?-|\\\+|\b(?:not|is|mod|null|true|false)\b|\b(?:count|count_distinct|sum|avg|min|max)(?=\())|(?<variable>[A-Z_$]\w*)|\w+/g;

export const isSql = text => SQL_START.test(text);

/** The text as coloured nodes. Each mistake is a range of positions to underline. */
export function coloured(text, mistakes = []) {
  const classes = new Array(text.length).fill('');
  for (const token of text.matchAll(isSql(text) ? SQL : DATALOG)) {
    const kind = Object.keys(token.groups).find(name => token.groups[name]);
    classes.fill(kind ?? '', token.index, token.index + token[0].length);
  }
  mistakes.forEach(({start, end}) => classes.fill('mistake', start, end));
  const nodes = document.createDocumentFragment();
  for (let start = 0, end = 1; start < text.length; end++) {
    if (classes[end] !== classes[start]) {
      const piece = text.slice(start, end);
      nodes.append(classes[start] ? element('span', {class: classes[start]}, piece) : piece);
      start = end;
    }
  }
  return nodes;
}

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
