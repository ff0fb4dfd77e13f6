// The questions that have been run in this browser, the latest first.
const MOST = 30;
const LONGEST = 20_000;

export const remembered = () => JSON.parse(localStorage.getItem('history') ?? '[]');

export function remember(text) {
  if (text.trim() && text.length <= LONGEST) {
    localStorage.setItem('history', JSON.stringify([text, ...remembered().filter(other => other !== text)].slice(0, MOST)));
  }
}
