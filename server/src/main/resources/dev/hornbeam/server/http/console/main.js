// Ties the page's parts to the server.
import {json, Problem, send, setToken} from './api.js';
import {byId, counted, element, hint} from './dom.js';
import {Editor} from './editor.js';
import {EXAMPLES} from './examples.js';
import {isSql, quoted} from './language.js';
import {watchForFiles} from './upload.js';
import {VIEWS} from './views.js';

const MOST_ROWS = 200_000;
const query = new Editor(byId('query'));
const rules = new Editor(byId('rules'));
const tabs = [...document.querySelectorAll('[role=tab]')];
let question = null;
let running = null;

function say(text, bad = false) {
  Object.assign(byId('message'), {textContent: text, hidden: !text, className: bad ? 'bad' : ''});
}

/** Runs one piece of work in place of the last. Dropping a request makes the server cancel it. */
async function attempt(work) {
  running?.abort();
  const own = running = new AbortController();
  byId('cancel').disabled = false;
  try {
    await work(own.signal);
  } catch (failure) {
    if (running === own) {
      report(failure, own.signal.aborted);
    }
  } finally {
    byId('cancel').disabled ||= running === own;
  }
}

function report(failure, cancelled) {
  byId('status').textContent = '';
  if (!(failure instanceof Problem)) {
    say(cancelled ? 'Cancelled.' : `No whole answer came from the server: ${failure.message}`, !cancelled);
  } else if (failure.status === 401) {
    say('This server needs a token. Enter it at the top of the page.', true);
    byId('token').focus();
  } else {
    say(failure.message, true);
    rules.mark(failure.diagnostics.filter(({source}) => source === byId('rules-name').value));
    query.mark(failure.diagnostics.filter(({source}) => source === '<query>' || source === '<sql>'));
  }
}

const request = ({text, sql}, more) => [sql ? 'v1/sql' : 'v1/query', JSON.stringify({[sql ? 'sql' : 'query']: text, ...more})];

async function run(signal, view = 'rows') {
  const asked = {text: query.text, sql: isSql(query.text), made: new Set()};
  question = null;
  byId('download').disabled = true;
  byId('status').textContent = 'Running…';
  Object.keys(VIEWS).forEach(name => byId(name).replaceChildren());
  say('');
  query.mark([]);
  const answer = await json('POST', ...request(asked, {limit: MOST_ROWS}), {signal});
  const changes = 'updated' in answer;
  byId('status').textContent = `${changes ? `${counted(answer.updated, 'row')} changed` : counted(answer.rows.length, 'row')} in ${answer.stats.elapsed_ms} ms`;
  say([...answer.truncated ? ['There are more rows than these. The download has them all.'] : [], ...answer.warnings ?? []].join('\n'));
  if (changes) {
    await listContents();
  } else {
    question = {...asked, answer};
    byId('download').disabled = false;
    await show(view, signal);
  }
}

async function show(view, signal) {
  for (const tab of tabs) {
    const chosen = tab.id === `tab-${view}`;
    tab.setAttribute('aria-selected', chosen);
    tab.tabIndex = chosen ? 0 : -1;
    byId(tab.getAttribute('aria-controls')).hidden = !chosen;
  }
  if (question && !question.made.has(view)) {
    byId(view).replaceChildren(hint('Working…'));
    byId(view).replaceChildren(...await VIEWS[view](question, signal, explain));
    question.made.add(view);
  }
}

function explain(row) {
  question.row = row;
  question.made.delete('proof');
  attempt(signal => show('proof', signal));
  byId('tab-proof').focus();
}

function ask(text, view) {
  query.text = text;
  return attempt(signal => run(signal, view));
}

function goalFor({name, columns}) {
  const variables = columns.map((column, i) => /^[a-z]\w*$/.test(column.name) ? column.name[0].toUpperCase() + column.name.slice(1) : `C${i + 1}`);
  return `?- ${quoted(name)}${variables.length > 0 ? `(${variables.join(', ')})` : ''}.`;
}

function fillList(id, items, label, choose) {
  byId(id).replaceChildren(...items.map(item => {
    const button = element('button', {type: 'button'}, ...label(item));
    button.title = button.textContent;
    button.addEventListener('click', () => choose(item));
    return element('li', {}, button);
  }));
}

async function listContents() {
  const [{tables, relations}, {rules: sets}] = await Promise.all([json('GET', 'v1/tables'), json('GET', 'v1/rules')]);
  const label = ({name, columns}) => [name, element('small', {}, ` ${columns.map(column => column.name).join(', ')}`)];
  fillList('tables', tables, label, table => ask(goalFor(table)));
  fillList('relations', relations, label, relation => ask(goalFor(relation)));
  fillList('rule-sets', sets, ({name}) => [name], ({name}) => attempt(() => openRules(name)));
  byId('examples-section').hidden = !sets.some(({name}) => name === 'demo');
  return {tables, sets};
}

async function openRules(name) {
  if (byId('unsaved').hidden || confirm('Drop the changes to these rules that are not saved?')) {
    rules.text = await (await send('GET', `v1/rules/${encodeURIComponent(name)}`)).text();
    byId('rules-name').value = name;
    byId('unsaved').hidden = true;
  }
}

async function saveRules(signal) {
  const {stored, warnings} = await json('PUT', `v1/rules/${encodeURIComponent(byId('rules-name').value)}`, rules.text, {signal});
  byId('unsaved').hidden = true;
  rules.mark([]);
  await listContents();
  say([`Saved the rule set ${stored}.`, ...warnings].join('\n'));
}

async function download(signal) {
  const [path, body] = request(question);
  const response = await send('POST', `${path}?spreadsheet=${byId('spreadsheet').checked}`, body, {signal, accept: 'text/csv'});
  element('a', {href: URL.createObjectURL(await response.blob()), download: 'answer.csv'}).click();
}

async function start(signal) {
  say('');
  const {sets} = await listContents();
  if (sets.length > 0) {
    await openRules(sets[0].name);
  }
  if (!byId('examples-section').hidden) {
    query.text = EXAMPLES[0].text;
    await run(signal);
  }
}

byId('run').addEventListener('click', () => attempt(run));
byId('save').addEventListener('click', () => attempt(saveRules));
byId('download').addEventListener('click', () => attempt(download));
byId('cancel').addEventListener('click', () => running.abort());
byId('rules').addEventListener('input', () => byId('unsaved').hidden = false);
byId('token-form').addEventListener('submit', event => {
  event.preventDefault();
  setToken(byId('token').value);
  attempt(start);
});
byId('theme').addEventListener('click', () => {
  const style = document.documentElement.style;
  const dark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  localStorage.setItem('theme', style.colorScheme = dark ? 'light' : 'dark');
});
tabs.forEach((tab, position) => {
  // Changing the view must not stop a question that is still running.
  tab.addEventListener('click', () => (question ? attempt : work => work())(signal => show(tab.getAttribute('aria-controls'), signal)));
  tab.addEventListener('keydown', event => {
    const next = tabs.at((position + ({ArrowRight: 1, ArrowLeft: -1}[event.key] ?? 0)) % tabs.length);
    if (next !== tab) {
      next.focus();
      next.click();
    }
  });
});
document.addEventListener('keydown', event => {
  const button = event.ctrlKey || event.metaKey ? {Enter: 'run', s: 'save'}[event.key] : {Escape: 'cancel'}[event.key];
  if (button && !byId('upload').open) {
    event.preventDefault();
    byId(button).click();
  }
});
addEventListener('beforeunload', event => byId('unsaved').hidden || event.preventDefault());
watchForFiles(attempt, async (name, detected) => {
  await ask(goalFor((await listContents()).tables.find(table => table.name === name)));
  say(detected);
});

document.documentElement.style.colorScheme = localStorage.getItem('theme') ?? '';
fillList('examples', EXAMPLES, ({title}) => [title], ({text, view}) => ask(text, view));
byId('rows').append(hint('Load a file, save some rules, and ask a question.'));
show('rows');
attempt(start);
