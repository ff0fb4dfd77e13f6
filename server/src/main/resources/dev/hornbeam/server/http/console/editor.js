// A CodeMirror editor for Datalog and SQL.
import {acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap} from '@codemirror/autocomplete';
import {defaultKeymap, history, historyKeymap} from '@codemirror/commands';
import {bracketMatching} from '@codemirror/language';
import {setDiagnostics} from '@codemirror/lint';
import {Annotation} from '@codemirror/state';
import {Decoration, EditorView, keymap, lineNumbers, placeholder as whenEmpty} from '@codemirror/view';
import {completions} from './completion.js';
import {tokens} from './language.js';

const LONGEST_COLOURED = 200_000;
const byProgram = Annotation.define();

const colours = EditorView.decorations.compute(['doc'], ({doc}) => Decoration.set(doc.length > LONGEST_COLOURED
  ? []
  : tokens(doc.toString()).map(({kind, from, to}) => Decoration.mark({class: kind}).range(from, to))));

export class Editor {
  /** `relations` gives the tables and derived relations to complete. `onEdit` hears of what the user changes. */
  constructor(parent, {label, placeholder, relations, onEdit = () => {}}) {
    this.view = new EditorView({
      parent,
      extensions: [
        EditorView.cspNonce.of(document.querySelector('script[type=importmap]').nonce),
        EditorView.contentAttributes.of({'aria-label': label}),
        EditorView.lineWrapping,
        EditorView.updateListener.of(update =>
          update.docChanged && !update.transactions.some(change => change.annotation(byProgram)) && onEdit()),
        lineNumbers(), history(), bracketMatching(), closeBrackets(), colours, whenEmpty(placeholder),
        autocompletion({override: [context => completions(context, relations())], icons: false}),
        keymap.of([{key: 'Tab', run: acceptCompletion}, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      ],
    });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  set text(text) {
    this.view.dispatch({changes: {from: 0, to: this.view.state.doc.length, insert: text}, annotations: byProgram.of(true)});
    this.mark([]);
  }

  focus() {
    this.view.focus();
  }

  /** Underlines the places of the server's diagnostics, whose columns count code points. */
  mark(diagnostics, {goThere} = {}) {
    const {doc} = this.view.state;
    const mistakes = diagnostics.filter(({line}) => line <= doc.lines).map(({line, column, length, detail, remedy}) => {
      const start = doc.line(line).from + [...doc.line(line).text].slice(0, column - 1).join('').length;
      const message = remedy ? `${detail}; ${remedy}` : detail;
      return {from: length ? start : Math.max(0, start - 1), to: Math.min(doc.length, start + length), severity: 'error', markClass: 'mistake', message};
    });
    this.view.dispatch(setDiagnostics(this.view.state, mistakes));
    if (goThere && mistakes.length > 0) {
      this.view.dispatch({selection: {anchor: mistakes[0].from}, scrollIntoView: true});
      this.focus();
    }
  }
}
