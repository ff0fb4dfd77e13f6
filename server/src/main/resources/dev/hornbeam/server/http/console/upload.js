// Takes a dropped or chosen file, asks where it should go, and reports what the server detected.
import {json} from './api.js';
import {byId, counted} from './dom.js';

/** `attempt` runs the load and shows its failure; `loaded` is given the table and the report. */
export function watchForFiles(attempt, loaded) {
  const dialog = byId('upload');
  let file;

  function offer(chosen) {
    file = chosen;
    byId('upload-title').textContent = `Load ${file.name}`;
    byId('upload-table').value = file.name.replace(/(\.\w+)?(\.(gz|zst|bz2|zip))?$/i, '').toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '_');
    dialog.returnValue = '';
    dialog.showModal();
  }

  async function load(signal) {
    const options = new URLSearchParams([['file', file.name], ...[...new FormData(dialog.firstElementChild)].filter(([, value]) => value)]);
    const path = `v1/tables/${encodeURIComponent(byId('upload-table').value)}?${options}`;
    const report = await json(byId('upload-method').value, path, new Blob([file]), {signal});
    const columns = report.columns.map(column => `${column.name}: ${column.type}`).join(', ');
    await loaded(report.table, [`${report.table}(${columns}): ${report.action}, ${counted(report.rows, 'row')}`, ...report.notes].join('\n  '));
  }

  dialog.addEventListener('close', () => dialog.returnValue === 'load' && attempt(load));
  byId('file').addEventListener('change', event => {
    offer(event.target.files[0]);
    event.target.value = '';
  });
  for (const type of ['dragover', 'dragleave', 'drop']) {
    document.addEventListener(type, event => {
      if (event.dataTransfer.types.includes('Files')) {
        event.preventDefault();
        document.body.classList.toggle('dragging', type === 'dragover');
        if (type === 'drop') {
          offer(event.dataTransfer.files[0]);
        }
      }
    });
  }
}
