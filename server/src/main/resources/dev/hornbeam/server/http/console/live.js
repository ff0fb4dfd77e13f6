// Follows the answers of a question from commit to commit.
import {parse, Problem, send} from './api.js';

/** Gives `changed` all the rows and their commit, whenever they differ. It ends only by failing, or by being aborted. */
export async function follow(body, signal, changed) {
  const response = await send('POST', 'v1/watch', body, {signal, accept: 'application/x-ndjson'});
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rows = [];
  let unfinished = '';
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (unfinished + piece.value).split('\n');
    unfinished = lines.pop();
    const events = lines.filter(line => line.trim()).map(parse);
    rows = events.reduce(applied, rows);
    if (events.length > 0) {
      await changed(rows, events.at(-1).commit);
    }
  }
  throw new Error('the watch ended');
}

// SQL may give a row several times, so each removal takes one copy.
function applied(rows, event) {
  if (!event.added) {
    throw new Problem(event);
  }
  const leaving = new Map();
  event.removed.map(row => JSON.stringify(row)).forEach(key => leaving.set(key, (leaving.get(key) ?? 0) + 1));
  const stays = row => {
    const key = JSON.stringify(row);
    return !(leaving.get(key) > 0 && leaving.set(key, leaving.get(key) - 1));
  };
  return (leaving.size > 0 ? rows.filter(stays) : rows).concat(event.added);
}
