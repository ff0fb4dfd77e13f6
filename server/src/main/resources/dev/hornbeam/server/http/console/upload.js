// Takes dropped or chosen files, asks where each should go, and reports what the server detected.
import {json} from './api.js';
import {byId, counted} from './dom.js';

const RULES = /\.(dl|datalog|pl)$/i;
const SCRIPT = /\.sql(\.(gz|zst|bz2))?$/i;

const nameOf = file => file.name.replace(/(\.\w+)?(\.(gz|zst|bz2|zip))?$/i, '').toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '_');

function describe({table, columns, action, rows, notes}) {
  const summary = table ? `${table}(${columns.map(column => `${column.name}: ${column.type}`).join(', ')}): ${action}, ${counted(rows, 'row')}` : action;
  return [summary, ...notes].join('\n  ');
}

/** Gives the reports of the load, which are none if the user declines. */
async function load(file, signal) {
  if (SCRIPT.test(file.name)) {
    const path = `v1/script?${new URLSearchParams({file: file.name})}`;
    return confirm(`Run the SQL of ${file.name}, as one transaction?`) ? (await json('POST', path, new Blob([file]), {signal})).reports : [];
  }
  const dialog = byId('upload');
  byId('upload-title').textContent = `Load ${file.name}`;
  byId('upload-table').value = nameOf(file);
  dialog.returnValue = '';
  dialog.showModal();
  await new Promise(closed => dialog.addEventListener('close', closed, {once: true}));
  if (dialog.returnValue !== 'load') {
    return [];
  }
  const options = new URLSearchParams([['file', file.name], ...[...new FormData(dialog.firstElementChild)].filter(([, value]) => value)]);
  const path = `v1/tables/${encodeURIComponent(byId('upload-table').value)}?${options}`;
  return [await json(byId('upload-method').value, path, new Blob([file]), {signal})];
}

/** `attempt` runs the loads and shows a failure; `loaded` is given the last table and the report of all. */
export function watchForFiles(attempt, {loaded, openRules}) {
  async function take(files, signal) {
    const reports = [];
    for (const file of files) {
      if (RULES.test(file.name)) {
        openRules(nameOf(file), await file.text());
      } else {
        reports.push(...await load(file, signal).catch(failure => {
          failure.message += files.length > 1 ? `\nThe files before ${file.name} were taken, and those after it were not.` : '';
          throw failure;
        }));
      }
    }
    if (reports.length > 0) {
      await loaded(reports.findLast(({table}) => table)?.table, reports.map(describe).join('\n'));
    }
  }

  const offer = ([...files]) => byId('upload').open || attempt(signal => take(files, signal));
  byId('file').addEventListener('change', event => {
    offer(event.target.files);
    event.target.value = '';
  });
  for (const type of ['dragover', 'dragleave', 'drop']) {
    document.addEventListener(type, event => {
      if (event.dataTransfer.types.includes('Files')) {
        event.preventDefault();
        document.body.classList.toggle('dragging', type === 'dragover');
        if (type === 'drop') {
          offer(event.dataTransfer.files);
        }
      }
    });
  }
}
