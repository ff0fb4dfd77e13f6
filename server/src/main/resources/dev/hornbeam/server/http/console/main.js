// Ties the page's parts together.
import {json, setToken} from './api.js';
import {byId, element} from './dom.js';
import {Editor} from './editor.js';
import {EXAMPLES} from './examples.js';
import {remember, remembered} from './history.js';
import {goalFor, isSql} from './language.js';
import {fromLink, link} from './link.js';
import {ask, download} from './results.js';
import {RulesPane} from './rules.js';
import {attempt, cancel, onProblem, say} from './tasks.js';
import {watchForFiles} from './upload.js';

let relations = [];
const query = new Editor(byId('query'), {label: 'Question', placeholder: 'A goal, such as ?- reach(oslo, Y). Or SQL.', relations: () => relations});
const rules = new RulesPane(() => relations);

async function run(signal, view) {
  query.mark([]);
  remember(query.text);
  listHistory();
  const text = query.text;
  const rulesChanged = await rules.refresh(signal);
  if (await ask(text, rules.draft(), view, signal) === 'written' || rulesChanged) {
    await listContents();
  }
  if (rulesChanged) {
    say(`The rule set ${rules.name} was changed elsewhere, and is now shown as it is stored.\n${byId('message').textContent}`.trim());
  }
}

function askNow(text, view) {
  query.text = text;
  return attempt(signal => run(signal, view));
}

function fillList(id, items, label, choose) {
  byId(id).replaceChildren(...items.map(item => {
    const button = element('button', {type: 'button'}, ...label(item));
    button.title = button.textContent;
    button.addEventListener('click', () => choose(item));
    return element('li', {}, button);
  }));
}

/** SQL may write, so SQL that was not just typed is shown and not run. */
function offer(text) {
  if (isSql(text)) {
    query.text = text;
    query.focus();
    say('SQL may write, so this has not been run. Press Run.');
  } else {
    askNow(text);
  }
}

const listHistory = () => fillList('history', remembered(), text => [text.replace(/^\s*%.*\n/, '')], offer);

async function listContents() {
  const [{tables, relations: derived}, {rules: sets}] = await Promise.all([json('GET', 'v1/tables'), json('GET', 'v1/rules')]);
  const label = ({name, columns}) => [name, element('small', {}, ` ${columns.map(column => column.name).join(', ')}`)];
  relations = [...tables, ...derived];
  fillList('tables', tables, label, table => askNow(goalFor(table)));
  fillList('relations', derived, label, relation => askNow(goalFor(relation)));
  fillList('rule-sets', sets, ({name}) => [name], ({name}) => attempt(() => rules.open(name)));
  byId('examples-section').hidden = !sets.some(({name}) => name === 'demo');
  return {tables, sets};
}

async function save(signal) {
  const report = await rules.save(signal);
  await listContents();
  say(report);
}

async function share() {
  history.replaceState(null, '', link(query.text, rules.draft()));
  // Browsers give the clipboard only to pages on HTTPS or on this machine.
  const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  say(copied ? 'The link is copied. It holds the question, and any rules that are not saved.' : `Copy this link: ${location.href}`);
}

async function start() {
  say('');
  const {sets} = await listContents();
  const shared = fromLink(location.hash);
  if (shared?.draft) {
    rules.setDraft(shared.draft);
  } else if (sets.length > 0 && !rules.isUnsaved) {
    await rules.open(sets[0].name);
  }
  if (shared) {
    offer(shared.text);
  } else if (!byId('examples-section').hidden) {
    query.text = EXAMPLES[0].text;
    attempt(signal => ask(query.text, rules.draft(), 'rows', signal));
  }
}

onProblem(({diagnostics}) => {
  rules.mark(diagnostics);
  query.mark(diagnostics.filter(({source}) => source === '<query>' || source === '<sql>'), {goThere: true});
});
byId('run').addEventListener('click', () => attempt(run));
byId('save').addEventListener('click', () => attempt(save));
byId('share').addEventListener('click', share);
byId('download').addEventListener('click', () => attempt(download));
byId('cancel').addEventListener('click', cancel);
byId('token-form').addEventListener('submit', event => {
  event.preventDefault();
  setToken(byId('token').value);
  attempt(start);
});
byId('theme').addEventListener('click', () => {
  const style = document.documentElement.style;
  const dark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  localStorage.setItem('theme', style.colorScheme = dark ? 'light' : 'dark');
  dispatchEvent(new Event('themechange'));
});
// These are caught on their way down, before an editor can take them.
document.addEventListener('keydown', event => {
  const button = event.ctrlKey || event.metaKey ? {Enter: 'run', s: 'save'}[event.key] : {Escape: 'cancel'}[event.key];
  if (button && !byId('upload').open && !byId(button).disabled) {
    event.preventDefault();
    event.stopPropagation();
    byId(button).click();
  }
}, {capture: true});
addEventListener('hashchange', () => attempt(start));
watchForFiles(attempt, {
  async loaded(name, detected) {
    const table = (await listContents()).tables.find(each => each.name === name);
    if (table) {
      await askNow(goalFor(table));
    }
    say(detected);
  },
  openRules(name, text) {
    rules.setDraft({name, text, isEdit: false});
  },
});

document.documentElement.style.colorScheme = localStorage.getItem('theme') ?? '';
fillList('examples', EXAMPLES, ({title}) => [title], ({text, view}) => askNow(text, view));
listHistory();
attempt(start);
