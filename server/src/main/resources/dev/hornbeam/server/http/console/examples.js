// The tour of the data that `serve --demo` loads.
export const EXAMPLES = [
  {title: 'Who can open which file?', view: 'rows', text: '% Click a row to see why it holds.\n?- can_open(Person, File).'},
  {title: 'Why can Hal open this one?', view: 'proof', text: '?- can_open(hal, roadmap).'},
  {title: 'Why not the payroll?', view: 'proof', text: '?- can_open(hal, payroll).'},
  {title: 'Draw the roads', view: 'graph', text: '?- road(From, To, _).'},
  {title: 'Shortest routes from Oslo', view: 'rows', text: '?- distance(oslo, To, Km).'},
  {title: 'Watch the rules being rewritten', view: 'passes', text: '?- in_group(hal, Group).'},
  {
    title: 'Non-linear recursion in SQL', view: 'rows',
    text: 'WITH RECURSIVE r(a, b) AS (\n  SELECT src, dst FROM road\n  UNION\n  SELECT x.a, y.b FROM r x JOIN r y ON x.b = y.a)\nSELECT a, count(*) AS reaches\nFROM r GROUP BY a ORDER BY a',
  },
  {title: 'A mistake, marked in place', view: 'rows', text: '?- reprots_to(Who, ada).'},
];
