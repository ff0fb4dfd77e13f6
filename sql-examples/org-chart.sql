-- Who reports to whom. The top row has no manager.
CREATE TABLE staff (id INT PRIMARY KEY, name TEXT NOT NULL, manager INT REFERENCES staff);
INSERT INTO staff VALUES (1, 'Ada', NULL), (2, 'Bo', 1), (3, 'Cy', 1), (4, 'Di', 2), (5, 'Eli', 4);

-- Each person's level, and the line of command down to them.
WITH RECURSIVE chart AS (
  SELECT id, 1 AS level, name AS path FROM staff WHERE manager IS NULL
  UNION ALL
  SELECT s.id, c.level + 1, c.path || ' > ' || s.name FROM staff s JOIN chart c ON s.manager = c.id)
SELECT level, path FROM chart ORDER BY path;

-- Stored as rules, the recursion has a name, and any query can use it as a table.
CREATE RULES org AS $$
  above(Person, Boss) :- staff(id: Person, manager: Boss).
  above(Person, Boss) :- above(Person, Middle), above(Middle, Boss).
$$;
SELECT name, count(*) AS people FROM above JOIN staff ON id = boss GROUP BY name ORDER BY people DESC;
