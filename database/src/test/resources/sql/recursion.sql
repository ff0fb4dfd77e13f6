CREATE TABLE e (a INT, b INT);
INSERT INTO e VALUES (1, 2), (2, 3), (3, 1), (3, 4), (4, NULL), (NULL, 9), (7, 8);
CREATE TABLE blocked (id INT);
INSERT INTO blocked VALUES (4);
CREATE TABLE part (whole TEXT, piece TEXT, qty INT, cost DECIMAL(6, 2));
INSERT INTO part VALUES ('bike', 'wheel', 2, 10.50), ('wheel', 'spoke', 32, 0.25), ('bike', 'bolt', 3, 0.10), ('wheel', 'bolt', 1, 0.10);
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM r JOIN e ON a = x) SELECT * FROM r;
> 1
> 2
> 3
> 4
> null
WITH RECURSIVE r AS (SELECT a AS x, b AS y FROM e UNION SELECT p.x, q.y FROM r p, r q WHERE p.y = q.x) SELECT x FROM r WHERE y = 4;
> 1
> 2
> 3
EXPLAIN WITH RECURSIVE r(x, y) AS (SELECT a, b FROM e UNION SELECT p.x, q.y FROM r p, r q WHERE p.y = q.x) SELECT x FROM r WHERE y = 4;
~ rules of r, bound: y = 4
~ goal termination
~ index on (b)
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM r JOIN e ON a = x WHERE b NOT IN (SELECT id FROM blocked)) SELECT * FROM r;
> 1
> 2
> 3
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM r JOIN e ON a = x WHERE NOT EXISTS (SELECT 1 FROM blocked WHERE id = b)) SELECT count(*) FROM r;
> 3
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM r JOIN e ON a = x LEFT JOIN blocked ON id = b WHERE id IS NULL) SELECT count(*) FROM r;
> 3
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT s.b FROM r JOIN (SELECT a, b FROM e LEFT JOIN blocked ON id = b WHERE id IS NULL) s ON s.a = x) SELECT count(*) FROM r;
> 3
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT (SELECT max(b) FROM e WHERE a = x) FROM r) SELECT * FROM r;
> 1
> 2
> 3
> 4
> null
WITH RECURSIVE r(x) AS (SELECT 7 UNION SELECT b FROM e WHERE a IN (SELECT x FROM r)) SELECT * FROM r;
> 7
> 8
WITH RECURSIVE r(x) AS (VALUES (2), (3) UNION SELECT a.x + b.x FROM r a JOIN r b ON a.x < b.x WHERE a.x + b.x IN (SELECT id + 1 FROM blocked UNION SELECT 7)) SELECT * FROM r;
> 2
> 3
> 5
> 7
WITH RECURSIVE r(x, d) AS (SELECT 1, 0 UNION SELECT b, CASE WHEN d < 2 THEN d + 1 ELSE d END FROM r JOIN e ON a = x WHERE b IS NOT NULL) SELECT x, min(d) FROM r GROUP BY x ORDER BY x;
> 1,0
> 2,1
> 3,2
> 4,2
WITH RECURSIVE r(x) AS (SELECT 8 UNION SELECT 8 / x FROM r WHERE x <> 0 UNION SELECT 0 FROM r) SELECT * FROM r;
> 0
> 1
> 8
WITH RECURSIVE need(piece, qty, cost) AS (SELECT piece, qty, qty * cost FROM part WHERE whole = 'bike' UNION ALL SELECT p.piece, n.qty * p.qty, n.qty * p.qty * p.cost FROM need n JOIN part p ON p.whole = n.piece)
SELECT piece, sum(qty), sum(cost) FROM need GROUP BY piece ORDER BY piece;
> bolt,5,0.50
> spoke,64,16.00
> wheel,2,21.00
WITH RECURSIVE t(piece, path, level) AS (SELECT 'bike', 'bike', 0 UNION ALL SELECT p.piece, t.path || '/' || p.piece, level + 1 FROM t JOIN part p ON p.whole = t.piece)
SELECT repeat('.', level) || path FROM t ORDER BY path;
> bike
> .bike/bolt
> .bike/wheel
> ..bike/wheel/bolt
> ..bike/wheel/spoke
WITH RECURSIVE f(n, v) AS (SELECT 1, 1 UNION ALL SELECT n + 1, v * (n + 1) FROM f WHERE n < 20) SELECT max(v) FROM f;
> 2432902008176640000
WITH RECURSIVE f(n, v) AS (SELECT 1, 1 UNION SELECT n + 1, v * (n + 1) FROM f WHERE n < 30) SELECT max(v) FROM f;
! overflow
WITH RECURSIVE h(x) AS (SELECT 1 UNION SELECT x * 0.5 FROM h WHERE x > 0.2) SELECT * FROM h ORDER BY x;
> 0.125
> 0.25
> 0.5
> 1
WITH RECURSIVE d(day) AS (SELECT DATE '2026-01-30' UNION SELECT day + INTERVAL '1' DAY FROM d WHERE day < DATE '2026-02-01') SELECT max(day), count(*) FROM d;
> 2026-02-01,3
WITH RECURSIVE r(x, parent) AS (SELECT 7, NULL UNION SELECT b, a FROM r JOIN e ON a = x) SELECT * FROM r;
> 7,null
> 8,7
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n LIMIT 3;
> 1
> 2
> 3
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000) SELECT count(*) FROM n;
> 20000
WITH RECURSIVE r(x) AS (SELECT 1 UNION ALL SELECT b FROM r JOIN e ON a = x) SELECT count(*) FROM r;
! round_limit write UNION
EXPLAIN WITH RECURSIVE r(x, y) AS (SELECT whole, piece FROM part UNION ALL SELECT x, piece FROM r JOIN part ON whole = y) SELECT y FROM r WHERE x = 'wheel';
~ table part, bound: whole = 'wheel'
WITH RECURSIVE r(x, y) AS (SELECT whole, piece FROM part UNION ALL SELECT x, piece FROM r JOIN part ON whole = y) SELECT x FROM r WHERE y = 'bolt';
> bike
> bike
> wheel
WITH RECURSIVE odd(x) AS (SELECT b FROM even JOIN e ON a = x WHERE b < 5), even(x) AS (SELECT 3 UNION SELECT 1 FROM odd) SELECT * FROM odd;
> 1
> 2
> 4
WITH step AS (SELECT * FROM e WHERE a <> 3) SELECT * FROM (WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM r JOIN step ON a = x) SELECT x FROM r) WHERE x > 1;
> 2
> 3
WITH RECURSIVE e(x) AS (SELECT 5 UNION SELECT x - 1 FROM e WHERE x > 4), twice(x) AS (SELECT x FROM e UNION SELECT x * 2 FROM twice WHERE x < 6) SELECT * FROM twice;
> 4
> 5
> 8
> 10
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT max(x) + 1 FROM r) SELECT * FROM r;
! not_stratified an aggregate
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM e LEFT JOIN r ON a = x) SELECT * FROM r;
! not_stratified outer join
WITH RECURSIVE r(x) AS (SELECT 1 UNION (SELECT b FROM e EXCEPT SELECT x FROM r)) SELECT * FROM r;
! not_stratified EXCEPT
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM e WHERE NOT EXISTS (SELECT 1 FROM r WHERE x = b)) SELECT * FROM r;
! not_stratified NOT EXISTS
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT x + 1 FROM r ORDER BY 1 LIMIT 5) SELECT * FROM r;
! not_supported ORDER BY
WITH RECURSIVE r(x, y) AS (SELECT a, b FROM e UNION ALL SELECT p.x, q.y FROM r p JOIN r q ON p.y = q.x) SELECT * FROM r;
! not_supported write UNION
WITH RECURSIVE r(x) AS (SELECT x FROM r) SELECT * FROM r;
! sql_error nothing to start from
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT x, x FROM r) SELECT * FROM r;
! arity_mismatch
WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT whole FROM r, part) SELECT * FROM r;
! type_mismatch
CREATE RULES paths AS $$ path(X, Y) :- e(X, Y) ; path(X, Z), path(Z, Y). mixed(7). mixed(a). cyclic :- path(X, X). $$;
WITH RECURSIVE r(x) AS (SELECT 7 UNION SELECT y - 5 FROM r JOIN path ON path.x = r.x WHERE y > 5) SELECT * FROM r;
> 3
> 7
SELECT * FROM mixed, cyclic WHERE c1 = '7';
> 7,true
EXPLAIN SELECT * FROM blocked JOIN path ON y = id;
~ rules of path, bound: y = the join's keys from id

-- Subqueries and outer joins in a step are run as rules
CREATE TABLE hop(a INTEGER, b INTEGER);
CREATE TABLE shut(a INTEGER);
EXPLAIN WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM r JOIN hop ON hop.a = x WHERE b NOT IN (SELECT a FROM shut)) SELECT * FROM r;
~ rules of r
EXPLAIN WITH RECURSIVE r(x) AS (SELECT 1 UNION SELECT b FROM r JOIN hop ON hop.a = x LEFT JOIN shut ON shut.a = b WHERE shut.a IS NULL AND (b < 9 OR EXISTS (SELECT 1 FROM hop h WHERE h.a = x + 1))) SELECT * FROM r;
~ rules of r

-- SQLite ends a recursion with a LIMIT inside it
WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c LIMIT 5) SELECT sum(x) FROM c WHERE x > 1;
> 14
WITH RECURSIVE c(x) AS (SELECT 1 UNION SELECT x * 2 FROM c LIMIT 2 OFFSET 3) SELECT x FROM c;
> 8
> 16
