// Completes the names of relations and of their columns.
import {snippetCompletion} from '@codemirror/autocomplete';
import {isSql, tokens, variablesFor} from './language.js';

/** A completion source for CodeMirror. */
export function completions(context, relations) {
  const word = context.matchBefore(/\w*/);
  const text = context.state.doc.toString();
  const inProse = tokens(text).some(({kind, from, to}) => (kind === 'comment' || kind === 'value') && from < context.pos && context.pos <= to);
  if (inProse || (!context.explicit && word.text.length < 2)) {
    return null;
  }
  const plain = relations.filter(({name}) => /^[a-z]\w*$/.test(name));
  const options = isSql(text) ? forSql(text, plain) : forDatalog(text.slice(0, word.from), text[context.pos] === '(', plain);
  return {from: word.from, options, validFor: /^\w*$/};
}

const named = ({name, columns}) => ({label: name, detail: columns.map(column => column.name).join(', ')});

function forSql(text, relations) {
  const words = new Set(text.toLowerCase().match(/\w+/g));
  const mentioned = relations.filter(({name}) => words.has(name));
  const columns = (mentioned.length > 0 ? mentioned : relations).flatMap(({name, columns: own}) =>
    own.map(column => ({label: column.name, detail: `${column.type}, of ${name}`})));
  return [...relations.map(named), ...columns];
}

// Within an atom a column is offered as a variable, so that completing never replaces a constant with a relation.
function forDatalog(before, hasArguments, relations) {
  const inside = /(\w+)\([^()]*$/.exec(before.slice(-1000));
  if (inside && inside[1] !== 'not') {
    const relation = relations.find(({name}) => name === inside[1]);
    return !relation ? [] : variablesFor(relation).map((label, i) => ({label, detail: relation.columns[i].type}));
  }
  return relations.map(relation => hasArguments || relation.columns.length === 0
    ? named(relation)
    : snippetCompletion(`${relation.name}(${variablesFor(relation).map(variable => `\${${variable}}`).join(', ')})\${}`, named(relation)));
}
