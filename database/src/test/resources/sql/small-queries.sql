-- Small queries on which a silently wrong answer is easy to give. The rows are PostgreSQL's.
CREATE TABLE t(k INTEGER, v INTEGER, p DECIMAL(6,2), d DATE);
INSERT INTO t VALUES (0,2,0.25,DATE '2024-01-01'),(1,2,1.50,DATE '2024-03-01'),(2,NULL,NULL,DATE '2024-06-02');
SELECT k FROM t WHERE v = ALL (SELECT v FROM t WHERE k=0);
> 0
> 1
SELECT k FROM t WHERE v <> ANY (SELECT v FROM t WHERE k=0);
SELECT count(*) OVER (ORDER BY d RANGE INTERVAL '7' DAY PRECEDING) FROM t;
> 1
> 1
> 1
SELECT sum(k) OVER (ORDER BY k DESC RANGE 1 PRECEDING) FROM t;
> 2
> 3
> 1
SELECT CAST(0.25 AS NUMERIC);
> 0.25
SELECT k FROM t WHERE (v,k) > (2,0);
> 1
SELECT k FROM t WHERE (v,k) <> (2,2);
> 0
> 1
SELECT nth_value(k,2) OVER (ORDER BY k) FROM t;
> null
> 1
> 1
SELECT ntile(6) OVER (ORDER BY k) FROM t;
> 1
> 2
> 3
SELECT covar_pop(k,k) FROM t;
> 0.6666666666666666
WITH RECURSIVE r(x) AS (SELECT 0.5 UNION SELECT x FROM r) SELECT '$'||x FROM r;
> $0.5
SELECT '$'||p FROM t;
> $0.25
> $1.50
> null
WITH RECURSIVE r(n,s) AS (SELECT 1,CAST('a' AS VARCHAR(2)) UNION ALL SELECT 2,CAST(s||'bc' AS VARCHAR(2)) FROM r WHERE n=1) SELECT s FROM r;
> a
> ab
WITH q AS (SELECT random() x) SELECT a.x=b.x FROM q a, q b;
> true
SELECT abs(CAST(-2147483648 AS INTEGER));
! overflow
SELECT count(*) FROM t WHERE k>9 GROUP BY ROLLUP(k);
> 0
SELECT array_agg(v ORDER BY k) FROM t;
> [2, 2, null]
SELECT DATE '2024-01-01' + INTERVAL '12' HOUR;
> 2024-01-01 12:00:00
SELECT 1/3.0;
> 0.33333333333333333333
SELECT k FROM t WHERE p = '1.5';
> 1
SELECT lag(v,1,0) OVER (ORDER BY k DESC) FROM t;
> 0
> null
> 2
SELECT lag(p,1,0) OVER (ORDER BY k) FROM t;
> 0
> 0.25
> 1.50
SELECT count(*) OVER (ORDER BY v RANGE 1 PRECEDING) FROM t;
> 2
> 2
> 1
SELECT percent_rank() OVER (ORDER BY k) FROM t;
> 0.0
> 0.5
> 1.0
SELECT k FROM t WHERE k<>0 AND 6/k>1;
> 1
> 2
SELECT k FROM (SELECT k FROM t WHERE k<>0) q WHERE 6/k>1;
> 1
> 2
WITH RECURSIVE r(n) AS (SELECT 2 UNION ALL SELECT n-1 FROM r WHERE n>0 AND 6/n>1) SELECT * FROM r;
> 2
> 1
> 0
SELECT (SELECT max(v)-o.k FROM t) FROM t o;
> 2
> 1
> 0
WITH RECURSIVE r(n,a) AS (SELECT 1,ARRAY[1] UNION ALL SELECT n+1,a||ARRAY[n+1] FROM r WHERE n<3 AND NOT n+1=ANY(a)) SELECT n FROM r;
> 1
> 2
> 3
WITH RECURSIVE r(n,a) AS (SELECT 1,ARRAY[1] UNION ALL SELECT n+1,ARRAY[v] FROM r JOIN t ON k=n) SELECT n,a FROM r;
> 1,[1]
> 2,[2]
> 3,[null]
SELECT (WITH RECURSIVE r(n) AS (SELECT o.k UNION SELECT n FROM r) SELECT n FROM r) FROM t o;
> 0
> 1
> 2
SELECT CAST(k AS TEXT) FROM t;
> 0
> 1
> 2
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n+1 FROM r) SELECT n FROM r LIMIT 3;
> 1
> 2
> 3
CREATE TABLE m(id INTEGER, big DECIMAL(20,2), n BIGINT, ts TIMESTAMP, s TEXT);
INSERT INTO m VALUES (1,1234567890123456.78,1700000001,TIMESTAMP '2024-01-01 10:00:00.123456','😀a'),(2,1234567890123456.78,1700000002,NULL,'b'),(3,1234567890123456.78,1700000004,NULL,NULL);
SELECT avg(big) = 1234567890123456.78 FROM m;
> true
SELECT big / 2 = 617283945061728.39 FROM m WHERE id = 1;
> true
SELECT var_pop(n) FROM m;
> 1.5555555555555556
SELECT ts FROM m WHERE id = 1;
> 2024-01-01 10:00:00.123456
SELECT char_length(s), substring(s FROM 1 FOR 1) FROM m WHERE id = 1;
> 2,😀
SELECT ('a' || chr(10) || 'b') LIKE 'a_b';
> true
SELECT char_length(CAST(repeat('x', 70000) AS VARCHAR(100000)));
> 70000
SELECT CAST(CAST(2.7 AS DOUBLE PRECISION) AS INTEGER);
> 3
SELECT id::text || '!', '12'::integer + 1, '2024-03-01'::date - '2024-02-27'::date FROM m WHERE id = 1;
> 1!,13,3
SELECT split_part('a,bb,c', ',', 2), strpos('abc', 'c'), regexp_replace('a1b22', '[0-9]+', '#', 'g');
> bb,3,a#b#
SELECT x FROM unnest(string_to_array('a,bb,c', ',')) AS u(x);
> a
> bb
> c
SELECT DATE '2024-02-27' + 3, to_char(DATE '2024-02-27', 'YYYY/MM');
> 2024-03-01,2024/02
SELECT id FROM m WHERE id = ANY(ARRAY[1, 3]);
> 1
> 3
SELECT cardinality(ARRAY[4, 5] || 6), (ARRAY[4, 5, 6])[2], array_position(ARRAY[4, 5], 5);
> 3,5,2
SELECT 50331648::real::text, stddev_pop(x) FROM (VALUES (1), (-9223372036854775808)) v(x);
> 5.0331648e+07,4611686018427387904
SELECT 'É' ~* '[[:lower:]]', '東' ~* '[[:upper:]]', ceil(extract(MONTH FROM DATE '2024-05-01') / 3);
> true,true,2
