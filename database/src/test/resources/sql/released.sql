-- What the first release answered, in the same words.
CREATE TABLE t(id INTEGER PRIMARY KEY, g VARCHAR(5), n DECIMAL(6,2), d DATE, ts TIMESTAMP, f DOUBLE, b BOOLEAN);
INSERT INTO t VALUES (1,'a',1.5,DATE '2024-01-31',TIMESTAMP '2024-01-31 10:00:00.123',0.5,true),(2,'a',2.25,DATE '2024-03-01',NULL,2,false),(3,'b',NULL,NULL,TIMESTAMP '2020-01-01 00:00:00',NULL,NULL);
SELECT (DATE '2024-01-01', DATE '2024-02-01') CONTAINS DATE '2024-01-15';
> true
SELECT PERIOD (DATE '2024-01-01', DATE '2024-02-01') CONTAINS PERIOD (DATE '2024-01-02', DATE '2024-01-05');
> true
SELECT (DATE '2024-01-01', DATE '2024-02-01') PRECEDES (DATE '2024-02-01', DATE '2024-03-01');
> true
SELECT (DATE '2024-01-01', DATE '2024-02-01') IMMEDIATELY PRECEDES (DATE '2024-02-01', DATE '2024-03-01');
> true
SELECT (DATE '2024-01-01', DATE '2024-02-01') SUCCEEDS (DATE '2024-02-01', DATE '2024-03-01');
> false
SELECT (DATE '2024-01-01', DATE '2024-02-01') EQUALS (DATE '2024-01-01', DATE '2024-02-01');
> true
SELECT MULTISET[1,2,2];
> [1, 2, 2]
SELECT cardinality(MULTISET[1,2,2]);
> 3
SELECT 1 MEMBER OF MULTISET[1,2];
> true
SELECT MULTISET[1] MULTISET UNION MULTISET[2];
> [1, 2]
SELECT collect(id) FROM t;
> [1, 2, 3]
SELECT MAP['a',1]['a'];
> 1
SELECT ARRAY[1,2,3];
> [1, 2, 3]
SELECT ARRAY['a','b'];
> [a, b]
SELECT ARRAY[1,2][2];
> 2
SELECT element(ARRAY[1]);
> 1
SELECT single_value(id) FROM t WHERE id = 1;
> 1
SELECT g, group_id() FROM t GROUP BY g;
> a,0
> b,0
SELECT convert('a' USING utf8);
> a
SELECT array_concat_agg(ARRAY[id]) FROM t;
> [1, 2, 3]
SELECT count(*) FROM t TABLESAMPLE BERNOULLI(100);
> 3
SELECT * FROM UNNEST(ARRAY[1,2]) WITH ORDINALITY;
> 1,1
> 2,2
SELECT x FROM t, UNNEST(ARRAY[id]) AS u(x);
> 1
> 2
> 3
SELECT t.id, u.m FROM t CROSS APPLY (SELECT max(id) m FROM t s WHERE s.g = t.g) u;
> 1,2
> 2,2
> 3,3
SELECT t.id, u.m FROM t OUTER APPLY (SELECT id m FROM t s WHERE s.id = t.id + 1) u;
> 1,2
> 2,3
> 3,null
SELECT id FROM t MINUS SELECT 1;
> 2
> 3
SELECT id FROM t ORDER BY id LIMIT 1, 1;
> 2
SELECT id FROM t ORDER BY id OFFSET 1 ROWS FETCH NEXT 1 ROWS ONLY;
> 2
SELECT id % 2 AS k, count(*) FROM t GROUP BY k HAVING k = 1;
> 1,2
SELECT id FROM t QUALIFY row_number() OVER (PARTITION BY g ORDER BY id) = 1;
> 1
> 3
SELECT U&'\0041';
> A
SELECT N'abc';
> abc
SELECT _UTF8'abc';
> abc
SELECT CAST(1.7 AS INTEGER), CAST(-1.5 AS INTEGER);
> 2,-2
SELECT avg(id), avg(n), sum(n), avg(f) FROM t;
> 2,1.875,3.75,1.25
SELECT d + INTERVAL '1' MONTH, ts - INTERVAL '1' HOUR FROM t;
> 2024-02-29,2024-01-31 09:00:00.123
> 2024-04-01,null
> null,2019-12-31 23:00:00
SELECT CAST((d - DATE '2024-01-01') DAY AS INTEGER) FROM t;
> 30
> 60
> null
SELECT TIME '10:00:00', CAST(ts AS TIME) FROM t;
> 10:00:00,10:00:00.123
> 10:00:00,null
> 10:00:00,00:00:00
SELECT timestampdiff(DAY, d, DATE '2025-01-01'), timestampadd(WEEK, 1, d) FROM t;
> 336,2024-02-07
> 306,2024-03-08
> null,null
SELECT to_char(ts, 'YYYY-MM-DD') FROM t;
> 2024-01-31
> null
> 2020-01-01
SELECT {fn CONCAT('a','b')}, {d '2024-01-01'}, {fn ABS(-1)}, {fn CONVERT('1', SQL_INTEGER)};
> ab,2024-01-01,1,1
SELECT 'a' || 1, 1 + '2', 'a' = 'a ', CAST('a' AS CHAR(3)) || '|';
> a1,3,false,a  |
SELECT CASE WHEN id = 1 THEN 'a' ELSE 'bcd' END || '|' FROM t;
> a|
> bcd|
> bcd|
SELECT CAST('2024/01/02' AS DATE FORMAT 'YYYY/MM/DD');
> 2024-01-02
SELECT rand(1) < 1, rand_integer(1, 10) < 10;
> true,true
SELECT substring('abc', 0, 2), substring('abc' FROM -1), initcap('ab cd'), overlay('abc' PLACING 'x' FROM 2), char_length('a');
> a,abc,Ab Cd,axc,1
SELECT listagg(g) FROM t;
> a,a,b
SELECT mode(g) FROM t;
> a
SELECT intersection(MULTISET[id]), fusion(MULTISET[id]) FROM t;
> [],[1, 2, 3]
SELECT count(DISTINCT g, id) FROM t;
> 3
SELECT id FROM t WHERE UNIQUE (SELECT g FROM t);
SELECT id FROM t WHERE id = SOME (1, 2);
> 1
> 2
SELECT id FROM t WHERE b;
> 1
SELECT id FROM t WHERE b = 1;
> 1
SELECT id FROM t WHERE d = '2024-01-31';
> 1
SELECT id FROM t WHERE id IN ('1', '2');
> 1
> 2
SELECT "ID" FROM "T";
> 1
> 2
> 3
SELECT /*+ hint */ id FROM t /*+ index(x) */;
> 1
> 2
> 3
SELECT * FROM (VALUES (1, 'a'), (2, 'bc'));
> 1,a
> 2,bc
VALUES 1, 2;
> 1
> 2
SELECT * FROM (SELECT g, id FROM t) PIVOT (sum(id) FOR g IN ('a' AS a, 'b' AS b));
> 3,3
SELECT regexp_replace('abab', 'a', 'x'), regexp_like('a', 'A', 'i');
> xbab,true
SELECT least(1, NULL), greatest('a', 'b'), concat('a', NULL), concat_ws('-', 'a', NULL, 'b');
> 1,b,a,a-b
SELECT json_object(KEY 'a' VALUE 1), json_arrayagg(id), json_objectagg(g : id) FROM t WHERE id > 1;
> {"a":1},[2,3],{"a":2,"b":3}
SELECT UUID '123e4567-e89b-12d3-a456-426655440000';
> 123e4567-e89b-12d3-a456-426655440000
SELECT DECIMAL '1.5', TIMESTAMP WITH LOCAL TIME ZONE '2024-01-01 00:00:00';
> 1.5,2024-01-01 00:00:00
SELECT ARRAY[1] IS EMPTY, MULTISET[1] IS A SET;
> false,true
SELECT last_day(d), floor(d TO MONTH), ceil(ts TO DAY), year(d), dayofweek(d) FROM t;
> 2024-01-31,2024-01-01,2024-02-01 00:00:00,2024,4
> 2024-03-31,2024-03-01,null,2024,6
> null,null,2020-01-01 00:00:00,null,null
SELECT t.id FROM t NATURAL JOIN t u;
> 1
SELECT * FROM public.t WHERE id = 0;
INSERT INTO t (id, g) VALUES (4, DEFAULT);
INSERT INTO t (id, g) SELECT 5, 12;
INSERT INTO t (id, n) VALUES (6.0, '1.239');
UPDATE t AS x SET g = 'z' WHERE x.id = 4;
UPDATE t SET t.g = 'y' WHERE id = 4;
DELETE FROM t x WHERE x.id > 4;
SELECT d + extract(DAY FROM d), substring('abc', extract(MONTH FROM d), 1) FROM t WHERE id = 1;
> 2024-03-02,a
SELECT json_value('{"a":7}', '$.a' RETURNING INTEGER) + 1, json_value('{"a":"x"}', '$.a' RETURNING VARCHAR(5)), json_query('{"a":[1]}', '$.a' RETURNING VARCHAR);
> 8,x,[1]
CREATE TABLE paid (dept INT, pay INT, hired DATE);
INSERT INTO paid VALUES (1, 100, DATE '2024-02-29'), (1, 200, NULL), (2, NULL, NULL), (2, 50, NULL);
SELECT coalesce(pay, 'n/a'), coalesce(hired, 'never'), CASE WHEN pay > 9 THEN pay ELSE 'low' END FROM paid WHERE dept = 2;
> n/a,never,low
> 50,never,50
SELECT dept, sum(pay) FROM paid GROUP BY dept UNION ALL SELECT 'all', sum(pay) FROM paid;
> 1,300
> 2,50
> all,350
SELECT dept, sum(pay) pay FROM paid GROUP BY dept HAVING pay > 250 AND min(pay) = 100;
> 1,300
SELECT floor(hired TO WEEK), ceil(hired TO WEEK), floor(DATE '2024-02-25' TO WEEK), hired + INTERVAL -3 DAY, hired + INTERVAL -'3' DAY FROM paid WHERE pay = 100;
> 2024-02-25,2024-03-03,2024-02-25,2024-02-26,2024-02-26
SELECT {fn LOG(1)} = 0, {fn LOG(10)} > 2.3, {fn DAYNAME(DATE '2020-01-31')}, {fn MONTHNAME(DATE '2020-01-31')}, length({fn SPACE(2)}), {fn INSERT('Ann', 1, 1, 'zz')};
> true,true,Fri,Jan,2,zznn
SELECT json_object('d': '{"a":1}' FORMAT JSON), json_set('{"a":1}', '$.a', 2), json_exists('{}', 'strict $.b' UNKNOWN ON ERROR) IS NULL;
> {"d":{"a":1}},{"a":2},true
SELECT '12' SIMILAR TO '[[:DIGIT:]]+', CAST(TIMESTAMP '2024-02-29 13:45:10.123' AS BIGINT), CAST(1600000000000 AS TIMESTAMP);
> true,1709214310123,2020-09-13 12:26:40
CREATE TABLE staff (id INT, name VARCHAR, dept INT);
CREATE TABLE depts (dept INT, name VARCHAR);
INSERT INTO staff VALUES (1, 'ann', 10), (2, 'bob', 20), (3, 'cy', 10);
INSERT INTO depts VALUES (10, 'x'), (20, 'y');
SELECT name, name0, dept0 FROM (SELECT * FROM staff s, depts d WHERE s.dept = d.dept) j WHERE id = 2;
> bob,y,20
WITH j AS (SELECT * FROM staff s JOIN depts d ON s.dept = d.dept) SELECT dept, count(*) FROM j GROUP BY dept ORDER BY 1;
> 10,2
> 20,1
SELECT * FROM staff s, depts d WHERE s.dept = d.dept ORDER BY name0, name DESC;
> 3,cy,10,10,x
> 1,ann,10,10,x
> 2,bob,20,20,y
SELECT v, v.v + 1 FROM (VALUES (1)) v;
> 1,2
SELECT EXPR$0 FROM UNNEST(ARRAY[7]);
> 7
SELECT y, x, n FROM UNNEST(ARRAY[ROW(5, 'a'), ROW(6, 'b')]) WITH ORDINALITY u(x, y, n) ORDER BY n;
> a,5,1
> b,6,2
SELECT id, y FROM staff LEFT JOIN UNNEST(ARRAY[ROW(1, 'a'), ROW(2, 'b')]) AS u(x, y) ON x = id WHERE y IS NULL OR id = 2 ORDER BY id;
> 2,b
> 3,null
SELECT CONVERT(INTEGER, '12') + 1, CONVERT(DATE, '2020-01-02', 120), CONVERT(DECIMAL(4, 1), dept), CONVERT(name USING utf8) FROM depts WHERE dept = 10;
> 13,2020-01-02,10.0,x
SELECT json_arrayagg(name ORDER BY id DESC), json_arrayagg(id) WITHIN GROUP (ORDER BY dept DESC, id) FROM staff;
> ["cy","bob","ann"],[2,1,3]
SELECT abs(INTERVAL '-3' DAY) = INTERVAL '3' DAY, floor(TIME '10:20:30' TO HOUR), ceil(TIME '10:20:30' TO MINUTE);
> true,10:00:00,10:21:00
SELECT name0, name00 FROM (SELECT d.name, j.* FROM depts d, (SELECT * FROM staff s, depts d WHERE s.dept = d.dept) j WHERE d.dept = 10) z WHERE id = 2;
> bob,y
SELECT s.dept, sum(id) FROM staff s JOIN depts d ON s.dept = d.dept GROUP BY dept;
> 10,4
> 20,2
SELECT upper(d.name) AS name, count(*) FROM staff s JOIN depts d ON s.dept = d.dept GROUP BY name ORDER BY lower(name) DESC;
> Y,1
> X,2
SELECT EXPR$0 FROM staff, LATERAL (VALUES (id + 1)) v WHERE id = 1;
> 2
SELECT TIMESTAMP '2020-01-02 10:00:00' + INTERVAL '-1 02:03' DAY TO MINUTE, TIMESTAMP '2020-01-02 10:00:00' + INTERVAL -'2:03' HOUR TO MINUTE;
> 2020-01-01 07:57:00,2020-01-02 07:57:00
SELECT CAST('abc' AS VARCHAR(2) CHARACTER SET UTF8), CAST('a' AS VARCHAR CHARACTER SET "UTF-8");
> ab,a
SELECT TIMESTAMPADD(FRAC_SECOND, 2000000, TIMESTAMP '2020-01-01 00:00:00'), {fn TIMESTAMPADD(SQL_TSI_FRAC_SECOND, 2000000000, TIMESTAMP '2020-01-01 00:00:00')};
> 2020-01-01 00:00:02,2020-01-01 00:00:02
SELECT TIMESTAMPDIFF(FRAC_SECOND, TIMESTAMP '2024-01-31 09:59:59.123', ts), TIMESTAMPDIFF(NANOSECOND, ts, TIMESTAMP '2024-01-31 09:59:59.123'), EXTRACT(NANOSECOND FROM ts), EXTRACT(NANOSECOND FROM TIME '10:00:02') FROM t WHERE id = 1;
> 1000000,-1000000000,123000000,2000000000
SELECT d + CAST(id AS INTERVAL MONTH), d + CAST(3 AS INTERVAL DAY), d - CAST('2' AS INTERVAL YEAR) FROM t WHERE id = 2;
> 2024-05-01,2024-03-04,2022-03-01
SELECT TIMESTAMP '2020-01-01 00:00:00' + CAST(INTERVAL '36' HOUR AS INTERVAL DAY), TIMESTAMP '2020-01-01 00:00:00' + CAST(1.5 AS INTERVAL DAY);
> 2020-01-02 12:00:00,2020-01-02 12:00:00
SELECT CAST(TIME '10:00:00' AS TIMESTAMP) = CAST(CURRENT_DATE AS TIMESTAMP) + INTERVAL '10' HOUR;
> true
SELECT x, y FROM UNNEST(ARRAY(SELECT id, g FROM t WHERE id IN (2, 3))) u(x, y) ORDER BY x;
> 2,a
> 3,b
SELECT EXTRACT(DAY FROM CAST(INTERVAL '50' HOUR AS INTERVAL DAY)), EXTRACT(HOUR FROM CAST(INTERVAL '50' HOUR AS INTERVAL DAY TO HOUR));
> 2,2
SELECT DATE '2020-01-01' + CAST(x AS INTERVAL MONTH), DATE '2020-01-01' + INTERVAL (x) YEAR FROM (VALUES (1.5), (-1.99)) v(x) ORDER BY x;
> 2019-12-01,2018-02-01
> 2020-02-01,2021-07-01
SELECT TIMESTAMPDIFF(SECOND, TIME '01:00:00', TIME '01:00:02'), TIMESTAMPDIFF(MINUTE, TIME '02:00:00', TIME '01:00:30');
> 2,-59
SELECT CAST(CAST(TIME '10:11:12' AS TIMESTAMP WITH LOCAL TIME ZONE) AS TIME), CAST('x' AS VARCHAR CHARACTER SET "UTF8");
> 10:11:12,x
SELECT TIMESTAMPDIFF(DAY, CURRENT_TIMESTAMP - INTERVAL '50' HOUR, CURRENT_TIMESTAMP), LAST_DAY(CURRENT_TIMESTAMP) = LAST_DAY(CURRENT_DATE), CAST(CURRENT_TIMESTAMP AS BIGINT) > 1700000000000;
> 2,true,true
SELECT CAST((CURRENT_TIMESTAMP - TIMESTAMP '2020-01-01 00:00:00') DAY AS INT) > 2000, (CURRENT_TIMESTAMP - TIMESTAMP '2020-01-01 00:00:00') YEAR > INTERVAL '1' YEAR, (TIME '10:00:00' - TIME '08:00:00') HOUR = INTERVAL '2' HOUR;
> true,true,true
