-- Joins written in an unlucky order.
CREATE TABLE a(id INTEGER PRIMARY KEY);
CREATE TABLE b(id INTEGER PRIMARY KEY);
CREATE TABLE ab(x INTEGER, y INTEGER);
INSERT INTO a WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n+1 FROM r WHERE n<20000) SELECT n FROM r;
INSERT INTO b SELECT id FROM a;
INSERT INTO ab SELECT id, id FROM a;
SELECT count(*) FROM a, ab, b WHERE ab.x = a.id AND ab.y = b.id;
> 20000
SELECT count(*) FROM a, b, ab WHERE ab.x = a.id AND ab.y = b.id;
> 20000
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT ab.y + 1 FROM a, b, ab, r WHERE ab.x = a.id AND ab.y = b.id AND a.id = r.n AND n < 5) SELECT count(*) FROM r;
> 5
