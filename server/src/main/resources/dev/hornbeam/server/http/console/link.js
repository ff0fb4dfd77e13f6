// A link holds a question and its unsaved rules in its fragment, which a browser sends to no server. It never holds the token.

export const link = (text, {rules, rules_name: name, instead_of: edited}) =>
  `#${new URLSearchParams({q: text, ...rules !== undefined && {name, rules}, ...edited && {edit: true}})}`;

export function fromLink(fragment) {
  const fields = new URLSearchParams(fragment.slice(1));
  const draft = fields.has('rules') ? {name: fields.get('name') ?? 'main', text: fields.get('rules'), isEdit: fields.has('edit')} : null;
  return fields.has('q') ? {text: fields.get('q'), draft} : null;
}
