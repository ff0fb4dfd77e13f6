-- Who can open a file, through groups inside groups. Two of the groups contain each other.
CREATE TABLE belongs (who TEXT, team TEXT);
INSERT INTO belongs VALUES
  ('ada', 'storage'), ('bo', 'finance'), ('cy', 'platform'),
  ('storage', 'platform'), ('platform', 'storage'), ('platform', 'staff'), ('finance', 'staff');
CREATE TABLE shared (file TEXT, team TEXT);
INSERT INTO shared VALUES ('handbook', 'staff'), ('payroll', 'finance'), ('runbook', 'storage');
CREATE TABLE banned (who TEXT, file TEXT);
INSERT INTO banned VALUES ('cy', 'runbook');

CREATE RULES permissions AS $$
  within(Who, Team) :- belongs(Who, Team).
  within(Who, Team) :- within(Who, Inner), belongs(Inner, Team).
  can_open(Who, File) :- within(Who, Team), shared(File, Team), not banned(Who, File).
$$;

-- The WHERE clause reaches into the recursion: only these people's groups are read.
SELECT who, file FROM can_open WHERE who IN ('ada', 'cy') ORDER BY who, file;

-- A statement that begins with ?- is a Datalog goal.
?- can_open(bo, payroll).
