// Asks a question, and shows its answer in the chosen view.
import {json, parse, Problem, send, whole} from './api.js';
import {byId, counted, element, hint} from './dom.js';
import {isSql} from './language.js';
import {follow} from './live.js';
import {attempt, report, say} from './tasks.js';
import {VIEWS} from './views.js';

const MOST_ROWS = 200_000;
const BETWEEN_REPORTS = 500;
const CUT_SHORT = 'There are more rows than these, and sorting covers only these. The download has them all.';
const FORMATS = {
  sheet: {accept: 'text/csv', extension: 'csv'},
  csv: {accept: 'text/csv', extension: 'csv'},
  jsonl: {accept: 'application/x-ndjson', extension: 'jsonl'},
  parquet: {accept: 'application/vnd.apache.parquet', extension: 'parquet'},
};

const tabs = [...document.querySelectorAll('[role=tab]')];
let question = null;
let shownView = 'rows';
let watching = null;

const route = ({sql}) => sql ? 'v1/sql' : 'v1/query';
const body = ({text, sql, draft}, more) => JSON.stringify({[sql ? 'sql' : 'query']: text, ...draft, ...more});
const setStatus = text => byId('status').textContent = text;

/** `draft` has the fields for rules that are not saved. Returns 'written' if the database may have changed. */
export async function ask(text, draft, view = 'rows', signal) {
  const sql = isSql(text);
  // Downloading or watching runs a statement again, which one that writes must not be.
  const asked = {text, sql, draft, writes: sql && /\breturning\b/i.test(text), made: new Set(), grid: {}, graph: {}};
  question = null;
  watching?.abort();
  byId('download').disabled = true;
  Object.keys(VIEWS).forEach(name => byId(name).replaceChildren());
  say('');
  const answer = await withProgress(headers => json('POST', route(asked), body(asked, {limit: MOST_ROWS}), {signal, headers})).catch(failure => {
    // The plan of a question that reached a limit shows which rule is to blame.
    question = failure instanceof Problem && failure.status === 422 && !sql ? asked : null;
    throw failure;
  });
  const rows = 'updated' in answer ? `${counted(answer.updated, 'row')} changed` : counted(answer.rows.length, 'row');
  setStatus(`${rows} in ${answer.stats.elapsed_ms} ms${'rules' in draft ? ', with the unsaved rules' : ''}`);
  say([...answer.truncated ? [CUT_SHORT] : [], ...answer.warnings ?? []].join('\n'));
  if (!('updated' in answer)) {
    question = {...asked, answer};
    byId('download').disabled = asked.writes;
    keepLive();
    await show(view, signal);
  }
  return 'updated' in answer || asked.writes ? 'written' : 'read';
}

async function withProgress(request) {
  const tag = Math.random().toString(36).slice(2);
  setStatus('Running…');
  let isRunning = true;
  const timer = setInterval(async () => {
    const {queries} = await json('GET', 'v1/queries').catch(() => ({queries: []}));
    const own = queries.find(query => query.tag === tag);
    if (isRunning && own?.group) {
      setStatus(`${own.group}: ${own.round ? `round ${own.round}, ` : ''}${counted(own.rows, 'row')}, ${(own.elapsed_ms / 1000).toFixed(1)} s`);
    }
  }, BETWEEN_REPORTS);
  return request({'Hornbeam-Tag': tag}).finally(() => {
    isRunning = false;
    clearInterval(timer);
  });
}

function keepLive() {
  watching?.abort();
  const own = question;
  if (!byId('live').checked || !own?.answer) {
    return;
  } else if (own.answer.truncated || own.writes) {
    byId('live').checked = false;
    say(own.writes ? 'A statement that writes cannot be kept live.' : `This answer is too large to keep live. ${CUT_SHORT}`);
    return;
  }
  const {signal} = watching = new AbortController();
  follow(body(own), signal, async (changedRows, changedAt) => {
    // A watch says which rows came and went, but not where they stand.
    const [rows, commit] = own.sql && /\border\s+by\b/i.test(own.text) ? await inOrder(own, signal) : [changedRows, changedAt];
    own.answer = {...own.answer, rows};
    setStatus(`${counted(rows.length, 'row')}, live as of commit ${commit}`);
    ['rows', 'graph'].forEach(view => own.made.delete(view));
    if (shownView === 'rows' || shownView === 'graph') {
      show(shownView, signal);
    }
  }).catch(failure => {
    if (!signal.aborted) {
      byId('live').checked = false;
      report(failure, false);
    }
  });
}

async function inOrder(asked, signal) {
  const response = await send('POST', route(asked), body(asked), {signal});
  return [parse(await (await whole(response)).text()).rows, response.headers.get('Hornbeam-Commit')];
}

async function show(view, signal) {
  shownView = view;
  for (const tab of tabs) {
    const chosen = tab.id === `tab-${view}`;
    tab.setAttribute('aria-selected', chosen);
    tab.tabIndex = chosen ? 0 : -1;
    byId(tab.getAttribute('aria-controls')).hidden = !chosen;
  }
  const own = question;
  if (own && !own.made.has(view) && (own.answer || view === 'plan' || view === 'passes')) {
    const hadFocus = byId(view).contains(document.activeElement);
    byId(view).replaceChildren(hint('Working…'));
    byId(view).replaceChildren(...await VIEWS[view](own, signal, explain));
    own.made.add(view);
    if (hadFocus) {
      byId(view).querySelector('[tabindex="0"]')?.focus();
    }
  }
}

function explain(row) {
  question.row = row;
  question.made.delete('proof');
  attempt(signal => show('proof', signal));
  byId('tab-proof').focus();
}

export async function download(signal) {
  const format = byId('format').value;
  const {accept, extension} = FORMATS[format];
  const response = await send('POST', `${route(question)}?spreadsheet=${format === 'sheet'}`, body(question), {signal, accept});
  element('a', {href: URL.createObjectURL(await whole(response)), download: `answer.${extension}`}).click();
}

byId('live').addEventListener('change', () => {
  if (question?.answer) {
    setStatus(counted(question.answer.rows.length, 'row'));
  }
  keepLive();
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
byId('rows').append(hint('Load a file, write some rules, and ask a question.'));
show('rows');
