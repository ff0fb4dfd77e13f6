-- The example behind `hornbeam serve --demo`. All of it is made up.

CREATE TABLE employee (name TEXT PRIMARY KEY, team TEXT, manager TEXT);
INSERT INTO employee VALUES
  ('ada', 'board', NULL), ('bo', 'platform', 'ada'), ('cy', 'finance', 'ada'), ('di', 'platform', 'bo'),
  ('eli', 'storage', 'bo'), ('fay', 'storage', 'eli'), ('gus', 'finance', 'cy'), ('hal', 'storage', 'fay');

CREATE TABLE subgroup (inner_group TEXT, outer_group TEXT);
INSERT INTO subgroup VALUES
  ('storage', 'platform'), ('platform', 'engineering'), ('engineering', 'staff'), ('finance', 'staff'), ('board', 'finance');

CREATE TABLE shared_with (file TEXT, group_name TEXT);
INSERT INTO shared_with VALUES ('handbook', 'staff'), ('roadmap', 'engineering'), ('payroll', 'finance');

CREATE TABLE road (src TEXT, dst TEXT, km INTEGER);
INSERT INTO road VALUES
  ('oslo', 'bergen', 463), ('oslo', 'trondheim', 494), ('bergen', 'stavanger', 209), ('stavanger', 'oslo', 552),
  ('trondheim', 'bodo', 706), ('bergen', 'trondheim', 697), ('bodo', 'tromso', 535);

CREATE RULES demo AS $$% Who reports to whom, directly or not.
reports_to(Person, Boss) :- employee(name: Person, manager: Boss), Boss is not null.
reports_to(Person, Boss) :- reports_to(Person, Middle), reports_to(Middle, Boss).
team_size(Boss, count(Person)) :- reports_to(Person, Boss).

% Who can open a file, through nested groups.
in_group(Person, Group) :- employee(name: Person, team: Group).
in_group(Person, Group) :- in_group(Person, Inner), subgroup(Inner, Group).
can_open(Person, File) :- in_group(Person, Group), shared_with(File, Group).

% Where the roads lead, and how far it is.
reach(Src, Dst) :- road(Src, Dst, _).
reach(Src, Dst) :- road(Src, Via, _), reach(Via, Dst).
distance(Src, Dst, min(Km)) :- road(Src, Dst, Km).
distance(Src, Dst, min(Km)) :- distance(Src, Via, A), road(Via, Dst, B), Km = A + B.
$$;
