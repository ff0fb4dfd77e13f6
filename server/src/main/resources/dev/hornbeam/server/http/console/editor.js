// A plain text area over a coloured copy of its text, so that typing, undo and screen readers work as usual.
import {coloured} from './language.js';

export class Editor {
  constructor(area) {
    this.area = area;
    this.copy = area.previousElementSibling;
    area.addEventListener('input', () => this.mark([]));
    area.addEventListener('scroll', () => this.copy.scrollTo(area.scrollLeft, area.scrollTop));
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.mark([]);
  }

  /** Underlines the places of the server's diagnostics, and puts the cursor on the first. */
  mark(diagnostics) {
    const lines = this.text.split('\n');
    const mistakes = diagnostics.filter(({line}) => line <= lines.length).map(({line, column, length}) => {
      const before = [...lines.slice(0, line - 1), [...lines[line - 1]].slice(0, column - 1).join('')];
      const start = before.join('\n').length;
      return {start: length ? start : Math.max(0, start - 1), end: start + length};
    });
    // The room after the text lets the copy scroll as far as the area does.
    this.copy.replaceChildren(coloured(this.text, mistakes), '\n\n');
    if (mistakes.length > 0) {
      this.area.setSelectionRange(mistakes[0].start, mistakes[0].start);
      this.area.focus();
    }
  }
}
