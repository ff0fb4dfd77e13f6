// The views of the last question. Each is made when it is first shown.
import {json} from './api.js';
import {costs} from './costs.js';
import {element, hint} from './dom.js';
import {graph} from './graph.js';
import {grid} from './grid.js';
import {bareGoal, coloured, literal, quoted} from './language.js';
import {proof} from './proof.js';

const WHOLE_ROWS = /^\s*select\s+\*\s+from\s+"?(\w+)"?\s*(?:$|;|where\b|order\b|limit\b)/i;
const code = text => element('pre', {}, coloured(text));

/** `question` has the text, whether it is SQL, its unsaved rules and its answer; `explain` opens the proof of a row. */
export const VIEWS = {
  rows: (question, signal, explain) => grid(question.answer, question.grid, explain),

  graph: question => graph(question.answer, question.graph),

  async proof(question, signal) {
    const fact = factOf(question);
    return fact
      ? [proof(await json('POST', 'v1/why', JSON.stringify({fact, ...question.draft}), {signal}))]
      : [hint('Click a row of a Datalog answer, or of SELECT * FROM a relation, to see its proof.')];
  },

  async passes(question, signal) {
    if (question.sql) {
      return [hint('The passes are shown for a Datalog goal. For SQL, the plan has the rules as they run.')];
    }
    const {steps, notes} = await json('POST', 'v1/transform', JSON.stringify({query: question.text, ...question.draft}), {signal});
    return [...steps.flatMap(({pass, rules}, i) => rules === steps[i - 1]?.rules
      ? [element('h2', {}, `After ${pass}: no change`)]
      : [element('h2', {}, `After ${pass}`), code(rules)]), ...notes.map(hint)];
  },

  async plan({text, sql, draft}, signal) {
    if (sql) {
      return [element('pre', {}, (await json('POST', 'v1/sql', JSON.stringify({sql: `EXPLAIN ${text}`, ...draft}), {signal})).rows[0][0])];
    }
    const run = await json('POST', 'v1/explain', JSON.stringify({query: text, analyze: true, ...draft}), {signal});
    return [costs(run.costs), hint(run.outcome), element('pre', {}, run.plan)];
  },
};

/** The goal, narrowed to the chosen row if there is one. */
function factOf({text, sql, answer: {columns}, row}) {
  if (sql) {
    const relation = WHOLE_ROWS.exec(text)?.[1].toLowerCase();
    return relation && row && `${quoted(relation)}(${row.map((value, i) => literal(value, columns[i])).join(', ')})`;
  } else if (!row || columns[0].name === 'answer') {
    return text;
  }
  const values = row.map((value, i) => `${columns[i].name} ${value === null ? 'is' : '='} ${literal(value, columns[i])}`);
  return `(${bareGoal(text)}), ${values.join(', ')}`;
}
