CREATE TABLE t (id BIGINT PRIMARY KEY, name VARCHAR(20), price DECIMAL(8, 2), ratio DOUBLE, born DATE, seen TIMESTAMP, ok BOOLEAN, n INTEGER, free DECIMAL);
INSERT INTO t VALUES (1, 'ann', 1.5, 0.1, '2026-01-31', '2026-01-31 10:00:00', true, 2147483647, 1.5),
  (2, '東京', 12.25, 2.5, DATE '2025-12-01', TIMESTAMP '2025-12-01 00:00:01.5', false, 1, 0.125), (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 3);
> 3
SELECT * FROM t ORDER BY id;
> 1,ann,1.50,0.1,2026-01-31,2026-01-31 10:00:00,true,2147483647,1.5
> 2,東京,12.25,2.5,2025-12-01,2025-12-01 00:00:01.5,false,1,0.125
> 3,null,null,null,null,null,null,null,3
SELECT id FROM t WHERE name = '東京' OR price = 1.5;
> 1
> 2
SELECT id FROM t WHERE free = 3 AND id = 3.0;
> 3
SELECT id FROM t WHERE id = 1.5;
SELECT id FROM t WHERE id = '2' AND born = '2025-12-01' AND ratio = 2.5 AND NOT ok;
> 2
SELECT count(*), count(name), sum(n), sum(id), avg(id), avg(n), min(name), max(price), sum(price), sum(ratio) FROM t;
> 3,2,2147483648,6,2,1073741824,ann,12.25,13.75,2.6
SELECT avg(id) FROM t WHERE id < 3;
> 1.5
SELECT n + 1 FROM t WHERE id = 1;
! overflow
SELECT (n + 1) * 1.5 FROM t WHERE id = 1;
! overflow
SELECT id * 9223372036854775807 FROM t WHERE id = 2;
! overflow
SELECT 1 / (id - 1) FROM t;
! division_by_zero
SELECT CASE WHEN id = 1 THEN 0 ELSE 10 / (id - 1) END FROM t ORDER BY id;
> 0
> 10
> 5
SELECT 7 / 2, -7 % 2, 1.0 / 4 = 0.25, price * 2 FROM t WHERE id = 2;
> 3,-1,true,24.50
SELECT CAST('x' AS INTEGER);
! bad_data
SELECT CAST(3000000000 AS INTEGER);
! overflow
SELECT upper(name) || '-' || id, length(name), substring(name, id, id), substr(name, 2), repeat('ab', id), concat(name, '!'), coalesce(NULL, name) FROM t WHERE name ILIKE 'A%';
> ANN-1,3,a,nn,ab,ann!,ann
SELECT 'a' UNION SELECT 'abc';
> a
> abc
SELECT CASE WHEN ok THEN 'y' ELSE 'nope' END || '.' FROM t WHERE id < 3;
> y.
> nope.
SELECT id FROM t WHERE name IN ('ann', 'someone else');
> 1
SELECT extract(year FROM born), born + INTERVAL '1' DAY FROM t WHERE id = 1;
> 2026,2026-02-01
SELECT id, row_number() OVER (ORDER BY id DESC), sum(id) OVER () FROM t WHERE id > 1 ORDER BY id;
> 2,2,5
> 3,1,5
SELECT * FROM (SELECT id, rank() OVER (ORDER BY id) AS r FROM t) WHERE id = 3;
> 3,3
SELECT * FROM (SELECT id FROM t ORDER BY id LIMIT 2) WHERE id = 3;
SELECT id FROM t ORDER BY name DESC NULLS LAST LIMIT 2 OFFSET 1;
> 1
> 3
SELECT id FROM t a WHERE NOT EXISTS (SELECT 1 FROM t b WHERE b.id = a.id + 1);
> 3
SELECT id FROM t WHERE id NOT IN (SELECT n FROM t);
SELECT id, (SELECT count(*) FROM t b WHERE b.id < a.id), (SELECT count(*) FROM t b WHERE b.n = a.id) FROM t a;
> 1,0,1
> 2,1,0
> 3,2,0
SELECT a.id, b.id FROM t a LEFT JOIN t b ON b.n = a.id WHERE a.id IN (1, 2);
> 1,2
> 2,null
SELECT a.id, b.id FROM t a FULL JOIN t b ON a.free = b.id;
> 1,null
> 2,null
> 3,3
> null,1
> null,2
SELECT ok, count(DISTINCT name), string_agg(name, '+') FROM t GROUP BY ok HAVING ok;
> true,1,ann
SELECT id FROM t EXCEPT SELECT n FROM t INTERSECT SELECT 1;
> 2
> 3
CREATE TABLE edge (value INT, user TEXT, level INT, depth INT, year INT, date DATE, "select" INT, path TEXT);
INSERT INTO EDGE (value, user, level, depth, year, "select") VALUES (1, 'u', 2, 3, 4, 5);
SELECT value, user, level, depth, year, date, "select", e.value FROM "edge" e WHERE year = 4 AND value > 0 ORDER BY level, user;
> 1,u,2,3,4,null,5,1
SELECT system_user;
! unknown_column
SELECT * FROM egde;
! unknown_table did you mean edge?
SELECT nope
FROM edge;
! unknown_column test.sql:1:8
SELECT 1 +
  FROM edge;
! syntax test.sql:
SELECT file_read('/etc/hostname');
! sql_error
CALL anything(1);
! not_supported
CREATE TABLE big (n BIGINT);
INSERT INTO big VALUES (9223372036854775807), (2), (NULL);
SELECT sum(n) FROM big;
> 9223372036854775809
SELECT sum(n) OVER () FROM big;
> 9223372036854775809
> 9223372036854775809
> 9223372036854775809
SELECT sum(n), avg(n) FROM big WHERE n < 0;
> null,null
SELECT avg(id) OVER () FROM t WHERE id < 3;
> 1.5
> 1.5
SELECT a.id, c.id FROM t a, LATERAL (SELECT id FROM t b WHERE b.id > a.id ORDER BY id LIMIT 1) c ORDER BY 1;
> 1,2
> 2,3
SELECT id FROM t a WHERE EXISTS (SELECT 1 FROM t b WHERE b.id > a.id AND NOT EXISTS (SELECT 1 FROM t c WHERE c.id = a.id + b.id));
> 1
> 2
SELECT a.id, b.id FROM t a LEFT JOIN t b ON b.id = (SELECT max(id) FROM t c WHERE c.id < a.id);
> 1,null
> 2,1
> 3,2
SELECT a.id, b.id FROM t a JOIN t b ON a.id = (SELECT count(*) FROM t c WHERE c.id < b.id);
> 1,2
> 2,3
SELECT m, (SELECT name FROM t WHERE id = m) FROM (SELECT id - 1 AS m FROM t WHERE id > 1);
> 1,ann
> 2,東京
SELECT ok, (SELECT count(*) FROM t b WHERE b.ok = a.ok) FROM t a GROUP BY ok HAVING count(*) >= (SELECT count(*) FROM t c WHERE c.ok <> a.ok);
> true,1
> false,1
> null,0
SELECT (SELECT id FROM t);
! bad_data
SELECT x0 FROM (SELECT * FROM (SELECT 1 AS x) a, (SELECT 2 AS x, 3 AS x0) b) j;
> 3
SELECT x0 FROM (SELECT *, 3 AS x0 FROM (SELECT 1 AS x) a, (SELECT 2 AS x) b) j;
> 3
SELECT x FROM (SELECT a.x, b.x FROM (SELECT 1 AS x) a, (SELECT 2 AS x) b) j;
! sql_error ambiguous
SELECT count(*) FROM (SELECT 1 AS x) a, (SELECT 2 AS x) b GROUP BY x;
! sql_error ambiguous
SELECT a.x FROM (SELECT 1 AS x) a, (SELECT 2 AS x) b WHERE x = 1;
! sql_error ambiguous
SELECT a.x, b.x FROM (SELECT 1 AS x) a, (SELECT 2 AS x) b ORDER BY x + 1;
! sql_error ambiguous
