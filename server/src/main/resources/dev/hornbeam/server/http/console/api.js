// Calls the server's HTTP routes.

const LONGEST_PROBLEM = 1 << 20;

export class Problem extends Error {
  constructor(document) {
    super(document.text ?? document.detail);
    this.status = document.status;
    this.diagnostics = document.diagnostics ?? [];
  }
}

export const setToken = token => sessionStorage.setItem('token', token);

export const hasToken = () => Boolean(sessionStorage.getItem('token'));

export async function send(method, path, body, {signal, accept = 'application/json', headers: more} = {}) {
  const token = sessionStorage.getItem('token');
  const headers = {Accept: accept, ...more, ...(token && {Authorization: `Bearer ${token}`})};
  const response = await fetch(path, {method, headers, body, signal});
  if (!response.ok) {
    throw new Problem(await response.json());
  }
  return response;
}

export async function json(method, path, body, options) {
  return parse(await (await whole(await send(method, path, body, options))).text());
}

/** The body. A query that fails after rows have gone out says why on the last line, and then breaks the connection off. */
export async function whole(response) {
  const pieces = [];
  try {
    const reader = response.body.getReader();
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      pieces.push(piece.value);
    }
    return new Blob(pieces, {type: response.headers.get('Content-Type')});
  } catch (broken) {
    const last = (await new Blob(pieces).slice(-LONGEST_PROBLEM).text()).match(/\n"?(\{"type":"about:blank".*\})\n$/);
    throw last ? new Problem(JSON.parse(last[1])) : broken;
  }
}

export const parse = text => JSON.parse(keepingDigits(text));

// JavaScript would round a long number, so such a one becomes its digits in a string.
function keepingDigits(text) {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]*/g,
    token => token[0] !== '"' && (token.length > 15 || token.includes('.')) ? `"${token}"` : token);
}
