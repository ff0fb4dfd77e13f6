// The pane that edits one rule set.
import {json, parse, Problem, send} from './api.js';
import {byId} from './dom.js';
import {Editor} from './editor.js';

const PAUSE_BEFORE_CHECKING = 700;

const path = name => `v1/rules/${encodeURIComponent(name)}`;

export class RulesPane {
  /** The stored rule set that the text came from, with the tag that it had then. */
  #opened = null;
  #timer;

  constructor(relations) {
    this.editor = new Editor(byId('rules'), {
      label: 'Rules', placeholder: 'reach(X, Y) :- road(X, Y, _).', relations, onEdit: () => this.#edited(),
    });
    byId('new-rules').addEventListener('click', () => this.#mayDrop() && this.#show('', '', null));
    addEventListener('beforeunload', event => this.isUnsaved && event.preventDefault());
  }

  get name() {
    return byId('rules-name').value.trim().toLowerCase() || 'main';
  }

  get isUnsaved() {
    return !byId('unsaved').hidden;
  }

  /** The fields with which a request sees these rules. They take the place only of the rule set that they are an edit of. */
  draft() {
    const isEdit = this.#opened?.name === this.name;
    const matters = this.isUnsaved && (isEdit || this.editor.text.trim());
    return matters ? {rules: this.editor.text, rules_name: this.name, ...isEdit && {instead_of: this.name}} : {};
  }

  setDraft({name, text, isEdit}) {
    if (text === this.editor.text || this.#mayDrop()) {
      this.#show(name, text, isEdit ? {name, tag: null} : null);
      byId('unsaved').hidden = false;
    }
  }

  mark(diagnostics, options = {goThere: true}) {
    this.editor.mark(diagnostics.filter(({source}) => source === this.name), options);
  }

  async open(name) {
    if (this.#mayDrop()) {
      const response = await send('GET', path(name));
      this.#show(name, await response.text(), {name, tag: response.headers.get('ETag')});
    }
  }

  /** Rules that were not edited here follow the stored ones, since those are what a question sees. Returns whether they changed. */
  async refresh(signal) {
    const opened = this.#opened;
    if (this.isUnsaved || !opened?.tag) {
      return false;
    }
    const response = await send('GET', path(opened.name), null, {signal}).catch(failure => failure.status === 404 ? null : Promise.reject(failure));
    const [text, tag] = response ? [await response.text(), response.headers.get('ETag')] : ['', null];
    const hasChanged = !this.isUnsaved && tag !== opened.tag;
    if (hasChanged) {
      this.#show(opened.name, text, tag && {name: opened.name, tag});
    }
    return hasChanged;
  }

  /** Asks before it replaces any rules but those that were opened here. Returns what to tell the user. */
  async save(signal) {
    const {name, editor: {text}} = this;
    const isOpened = this.#opened?.name === name && this.#opened.tag;
    const put = headers => send('PUT', path(name), text, {signal, headers});
    const response = await put(isOpened ? {'If-Match': this.#opened.tag} : {'If-None-Match': '*'}).catch(failure => {
      if (failure.status !== 412) {
        throw failure;
      }
      const clash = isOpened ? `The rule set ${name} has changed since you opened it.` : `There is a rule set called ${name} already.`;
      return confirm(`${clash} Replace it with these rules?`) ? put({}) : null;
    });
    if (!response) {
      return 'Nothing was saved. To keep both, give these rules another name.';
    }
    const {stored, warnings} = parse(await response.text());
    this.#opened = {name, tag: response.headers.get('ETag')};
    byId('rules-name').value = name;
    byId('unsaved').hidden = this.editor.text === text;
    this.editor.mark([]);
    return [`Saved the rule set ${stored}.`, ...warnings].join('\n');
  }

  #mayDrop() {
    return !this.isUnsaved || confirm('Drop the changes to these rules that are not saved?');
  }

  #show(name, text, opened) {
    this.editor.text = text;
    this.#opened = opened;
    byId('rules-name').value = name;
    byId('unsaved').hidden = true;
  }

  #edited() {
    byId('unsaved').hidden = false;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), PAUSE_BEFORE_CHECKING);
  }

  async #check() {
    const text = this.editor.text;
    const diagnostics = await json('POST', 'v1/explain', JSON.stringify({query: 'true', ...this.draft()}))
      .then(() => [], failure => failure instanceof Problem ? failure.diagnostics : []);
    if (text === this.editor.text) {
      this.mark(diagnostics, {goThere: false});
    }
  }
}
