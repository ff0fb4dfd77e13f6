// Calls the server's HTTP routes.

export class Problem extends Error {
  constructor(document) {
    super(document.text ?? document.detail);
    this.status = document.status;
    this.diagnostics = document.diagnostics ?? [];
  }
}

export const setToken = token => sessionStorage.setItem('token', token);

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
  return parse(await (await send(method, path, body, options)).text());
}

export const parse = text => JSON.parse(keepingDigits(text));

// JavaScript would round a long number, so such a one becomes its digits in a string.
function keepingDigits(text) {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.]*/g,
    token => token[0] !== '"' && (token.length > 15 || token.includes('.')) ? `"${token}"` : token);
}
