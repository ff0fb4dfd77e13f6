-- Siblings and cousins: people who are equally far below a common ancestor.
CREATE TABLE parent (child TEXT, parent TEXT);
INSERT INTO parent VALUES ('bo', 'ada'), ('cy', 'ada'), ('di', 'bo'), ('eli', 'cy'), ('fay', 'cy'), ('gus', 'di');

WITH RECURSIVE peers (one, other) AS (
  SELECT a.child, b.child FROM parent a JOIN parent b ON a.parent = b.parent AND a.child <> b.child
  UNION
  SELECT a.child, b.child FROM parent a JOIN peers ON a.parent = one JOIN parent b ON b.parent = other)
SELECT other AS peer_of_di FROM peers WHERE one = 'di' ORDER BY other;
