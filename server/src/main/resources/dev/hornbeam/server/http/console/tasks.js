// Runs one piece of work at a time, and says how it ended.
import {hasToken, Problem} from './api.js';
import {byId} from './dom.js';

let running = null;
let problemListener = () => {};

export const onProblem = listener => problemListener = listener;

export const cancel = () => running?.abort();

export function say(text, bad = false) {
  Object.assign(byId('message'), {textContent: text, hidden: !text, className: bad ? 'bad' : ''});
}

/** Runs the work in place of the last. Dropping a request makes the server cancel it. */
export async function attempt(work) {
  cancel();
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

export function report(failure, cancelled) {
  byId('status').textContent = '';
  if (!(failure instanceof Problem)) {
    say(cancelled ? 'Cancelled.' : `No whole answer came from the server: ${failure.message}`, !cancelled);
  } else if (failure.status === 401) {
    say(`${hasToken() ? 'This server does not accept that token' : 'This server needs a token'}. Enter it at the top of the page.`, true);
    byId('token').focus();
  } else {
    say(failure.message, true);
    problemListener(failure);
  }
}
