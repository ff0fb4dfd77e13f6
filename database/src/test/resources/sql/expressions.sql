-- Ordinary queries.
CREATE TABLE a(id INTEGER PRIMARY KEY, g INTEGER, x INTEGER, d DECIMAL(10,2), f DOUBLE PRECISION, s VARCHAR(20), dt DATE, ts TIMESTAMP, b BOOLEAN);
INSERT INTO a VALUES (1,1,1,1.10,0.5,'apple',DATE '2024-01-31',TIMESTAMP '2024-01-31 10:20:30.5',TRUE),(2,1,2,2.25,-1.5,'Apple',DATE '2024-02-29',TIMESTAMP '2024-02-29 23:59:59',FALSE),(3,2,NULL,NULL,NULL,NULL,NULL,NULL,NULL),(4,2,-7,-3.35,2.5,'a_b%',DATE '2023-12-31',TIMESTAMP '1969-12-31 23:59:59.25',TRUE),(5,NULL,7,100.00,1e10,'',DATE '1999-03-01',TIMESTAMP '2000-01-01 00:00:00',FALSE),(6,3,2,0.05,0,'pear ',DATE '2021-01-03',TIMESTAMP '2021-01-03 12:00:00',NULL),(7,3,0,0.00,3.5,'pear',DATE '1500-06-15',TIMESTAMP '2024-03-10 02:30:00',TRUE);
CREATE TABLE c(id INTEGER, aid INTEGER, y INTEGER, t VARCHAR(20), n BIGINT, sm SMALLINT);
INSERT INTO c VALUES (1,1,10,'x',2147483647,30000),(2,1,NULL,'yy',2147483647,30000),(3,2,2,NULL,1,1),(4,NULL,7,'é',NULL,NULL),(5,99,2,'Z',9000000000000000000,2),(6,4,2147483647,'日本😀',9000000000000000000,3),(6,4,2147483647,'x',-5,3);
CREATE TABLE e(id INTEGER, v INTEGER);
SELECT g, avg(x) FROM a GROUP BY g;
> 1,1.5
> 2,-7
> null,7
> 3,1
SELECT id FROM a WHERE x < (SELECT avg(x) FROM a WHERE g = 1);
> 1
> 4
> 7
SELECT avg(y), sum(y) FROM c;
> 715827885.83333333,4294967315
SELECT sum(sm), avg(sm) FROM c;
> 60009,10001.5
SELECT sum(n) FROM c;
> 18000000004294967290
SELECT avg(n) FROM c;
> 3000000000715827882
SELECT id, avg(d) OVER (ORDER BY id) FROM a;
> 1,1.1
> 2,1.675
> 3,1.675
> 4,0
> 5,25
> 6,20.01
> 7,16.675
SELECT id, sum(y) OVER () FROM c;
> 1,4294967315
> 2,4294967315
> 3,4294967315
> 4,4294967315
> 5,4294967315
> 6,4294967315
> 6,4294967315
SELECT stddev_samp(x), var_samp(x), stddev_pop(x), var_pop(x) FROM a;
> 4.5350486950711639,20.5666666666666667,4.1399141161247402,17.1388888888888889
SELECT covar_pop(x, id), covar_samp(x, id) FROM a;
> 0.5277777777777775,0.633333333333333
SELECT corr(x, id) FROM a;
> 0.060283447508486576
SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY x) FROM a;
> 1
SELECT id, x / 2, x % 2, mod(x, 3), -x / 2 FROM a;
> 1,0,1,1,0
> 2,1,0,2,-1
> 3,null,null,null,null
> 4,-3,-1,-1,3
> 5,3,1,1,-3
> 6,1,0,2,-1
> 7,0,0,0,0
SELECT 1 / 3.0, 2.0 / 3, 10 / 4, 1e0 / 3;
> 0.33333333333333333333,0.66666666666666666667,2,0.33333333333333333333
SELECT id, round(d, 1), round(d), ceil(d), floor(d), abs(d), sign(d) FROM a;
> 1,1.1,1,2,1,1.10,1
> 2,2.3,2,3,2,2.25,1
> 3,null,null,null,null,null,null
> 4,-3.4,-3,-3,-4,3.35,-1
> 5,100.0,100,100,100,100.00,1
> 6,0.1,0,1,0,0.05,1
> 7,0.0,0,0,0,0.00,0
SELECT id, CAST(d AS INTEGER) FROM a;
> 1,1
> 2,2
> 3,null
> 4,-3
> 5,100
> 6,0
> 7,0
SELECT id, CAST(d AS DECIMAL(10,1)) FROM a;
> 1,1.1
> 2,2.3
> 3,null
> 4,-3.4
> 5,100.0
> 6,0.1
> 7,0.0
SELECT CAST(f AS DECIMAL(20,0)) FROM a;
> 1
> -2
> null
> 3
> 10000000000
> 0
> 4
SELECT CAST(123.456 AS DECIMAL(4,2));
! overflow
SELECT CAST(n AS INTEGER) FROM c;
! overflow
SELECT sm + sm FROM c;
! overflow
SELECT 2147483647 + 1;
! overflow
SELECT abs(-2147483647 - 1);
! overflow
SELECT f / 0 FROM a;
! division_by_zero
SELECT d / 0 FROM a;
! division_by_zero
SELECT id FROM a WHERE x <> 0 AND 10 / x > 1;
> 1
> 2
> 6
SELECT power(2, 10), power(2, 0.5), sqrt(16), exp(0), ln(1), log10(100);
> 1024.0,1.4142135623730950,4.0,1.0,0.0,2.0
SELECT log(100);
> 2.0
SELECT round(1234.567, -2), round(2.5), round(-2.5), round(15, -1);
> 1200,3,-3,20
SELECT trunc(d, 1) FROM a;
> 1.1
> 2.2
> null
> -3.3
> 100.0
> 0.0
> 0.0
SELECT 0.1 + 0.2 = 0.3, 1.0 = 1.00, 1 = 1.0;
> true,true,true
SELECT 12345678901234567890.123456789 + 1, 99999999999999999999 * 10;
> 12345678901234567891.123456789,999999999999999999990
SELECT id, greatest(x, g), least(x, g) FROM a;
> 1,1,1
> 2,2,1
> 3,2,2
> 4,2,-7
> 5,7,7
> 6,3,2
> 7,3,0
SELECT id, coalesce(x, d, 0.5), coalesce(d, 0), nullif(x, 2) FROM a;
> 1,1,1.10,1
> 2,2,2.25,null
> 3,0.5,0,null
> 4,-7,-3.35,-7
> 5,7,100.00,7
> 6,2,0.05,null
> 7,0,0.00,0
SELECT id, CASE WHEN x > 1 THEN 'big' ELSE 'smaller' END || '|' FROM a;
> 1,smaller|
> 2,big|
> 3,smaller|
> 4,smaller|
> 5,big|
> 6,big|
> 7,smaller|
SELECT v || '|', char_length(v) FROM (SELECT 'a' AS v UNION SELECT 'bbb') q;
> a|,1
> bbb|,3
SELECT v || '|' FROM (VALUES ('a'), ('bbb')) q(v);
> a|
> bbb|
SELECT coalesce(s, 'none at all but very long indeed, over twenty') FROM a;
> apple
> Apple
> none at all but very long indeed, over twenty
> a_b%
> 
> pear 
> pear
SELECT id FROM a WHERE s IN ('pear', 'apple');
> 7
> 1
SELECT id FROM a WHERE s IN ('pear ', 'Apple', 'x');
> 6
> 2
SELECT id FROM a WHERE s <> 'pear';
> 1
> 2
> 4
> 5
> 6
SELECT id FROM a WHERE s = '';
> 5
SELECT id FROM a WHERE s BETWEEN 'a' AND 'pear';
> 1
> 4
> 7
SELECT 'a' = 'a ', 'a' < 'a ', 'a' < 'B', 'é' > 'z';
> false,true,false,true
SELECT s FROM a ORDER BY s;
> 
> Apple
> a_b%
> apple
> pear
> pear 
> null
SELECT t FROM c ORDER BY t DESC;
> null
> 日本😀
> é
> yy
> x
> x
> Z
SELECT count(DISTINCT s), min(s), max(s) FROM a;
> 6,,pear 
SELECT p.id, q.id FROM a p JOIN a q ON p.s = q.s;
> 1,1
> 2,2
> 4,4
> 5,5
> 6,6
> 7,7
SELECT CAST(s AS VARCHAR(2)) FROM a;
> ap
> Ap
> null
> a_
> 
> pe
> pe
SELECT id FROM a WHERE CAST(s AS VARCHAR(2)) = 'ap';
> 1
SELECT id FROM a WHERE s LIKE '%!%' ESCAPE '!';
> 4
SELECT 'a.c' LIKE 'a.c', 'abc' LIKE 'a.c', 'a[' LIKE 'a[', 'a$' LIKE 'a$', 'a+' LIKE 'a+', 'a' || chr(10) || 'b' LIKE 'a%b';
> true,false,true,true,true,true
SELECT id FROM a WHERE s SIMILAR TO '(a|p)%';
> 1
> 4
> 6
> 7
SELECT id FROM a WHERE s ~ '^a';
> 1
> 4
SELECT length(s) FROM a;
> 5
> 5
> null
> 4
> 0
> 5
> 4
SELECT octet_length(t) FROM c;
> 1
> 2
> null
> 2
> 1
> 10
> 1
SELECT substring('hello' FROM 0 FOR 3), substring('hello' FROM -1 FOR 4), substring('hello', 4), substring('hello', 9);
> he,he,lo,
SELECT substr('hello', 0, 3), substr('hello', -2), substr('hello', 2, 2);
> he,hello,el
SELECT position('l' IN 'hello'), position('' IN 'hello'), position('z' IN 'hello');
> 3,1,0
SELECT trim(s) || '|', ltrim(s), rtrim(s), trim(BOTH 'a' FROM s), replace(s, 'p', ''), initcap(s) FROM a;
> apple|,apple,apple,pple,ale,Apple
> Apple|,Apple,Apple,Apple,Ale,Apple
> null,null,null,null,null,null
> a_b%|,a_b%,a_b%,_b%,a_b%,A_B%
> |,,,,,
> pear|,pear ,pear,pear ,ear ,Pear 
> pear|,pear,pear,pear,ear,Pear
SELECT trim(BOTH 'ae' FROM s) FROM a;
> ppl
> Appl
> null
> _b%
> 
> pear 
> pear
SELECT replace('abc', '', 'x');
> abc
SELECT lpad(s, 7, '*'), rpad(s, 3, '*'), repeat(s, 2) FROM a;
> **apple,app,appleapple
> **Apple,App,AppleApple
> null,null,null
> ***a_b%,a_b,a_b%a_b%
> *******,***,
> **pear ,pea,pear pear 
> ***pear,pea,pearpear
SELECT overlay('hello' PLACING 'XY' FROM 2 FOR 3), translate('hello', 'el', 'x');
> hXYo,hxo
SELECT concat(s, '-', x) FROM a;
> apple-1
> Apple-2
> -
> a_b%--7
> -7
> pear -2
> pear-0
SELECT s || x, s || d FROM a;
> apple1,apple1.10
> Apple2,Apple2.25
> null,null
> a_b%-7,a_b%-3.35
> 7,100.00
> pear 2,pear 0.05
> pear0,pear0.00
SELECT regexp_replace('banana', 'a', 'X');
> bXnana
SELECT md5('a'), ascii('A'), chr(66);
> 0cc175b9c0f1b6a831c399e269772661,65,B
SELECT id FROM a WHERE x = '2';
> 2
> 6
SELECT id FROM a WHERE d > '1.5';
> 2
> 5
SELECT id FROM a WHERE d = '2.25';
> 2
SELECT id FROM a WHERE x IN ('1', '2');
> 1
> 2
> 6
SELECT id FROM a WHERE x = 1.5;
SELECT id FROM a WHERE x IN (1.5, 2.0);
> 2
> 6
SELECT id FROM a WHERE d = 2.254;
SELECT id FROM a WHERE x < 3000000000;
> 1
> 2
> 4
> 5
> 6
> 7
SELECT id FROM a WHERE f = 0.5 OR f = 0;
> 1
> 6
SELECT a.id, q.id FROM a JOIN a q ON a.x = q.d;
> 7,7
SELECT a.id, q.id FROM a JOIN a q ON a.x = q.f;
> 7,6
SELECT a.id, c.id FROM a JOIN c ON a.id = c.n;
> 1,3
SELECT a.id, c.id FROM a JOIN c ON a.x = c.sm;
> 1,3
> 2,5
> 6,5
SELECT x FROM a UNION SELECT d FROM a;
> 1
> 2
> null
> -7
> 7
> 0
> 1.10
> 2.25
> -3.35
> 100.00
> 0.05
SELECT x FROM a INTERSECT SELECT d FROM a;
> null
> 0
SELECT count(DISTINCT coalesce(d, 0)) FROM a;
> 6
SELECT coalesce(d, 0), count(*) FROM a GROUP BY coalesce(d, 0);
> 1.10,1
> 2.25,1
> 0,2
> -3.35,1
> 100.00,1
> 0.05,1
SELECT id FROM a WHERE dt = '2024-02-29';
> 2
SELECT id FROM a WHERE ts > '2024-02-29';
> 2
> 7
SELECT id FROM a WHERE ts >= DATE '2024-02-29';
> 2
> 7
SELECT id FROM a WHERE dt = CAST(ts AS DATE);
> 1
> 2
> 6
SELECT id FROM a WHERE dt < TIMESTAMP '2024-02-29 12:00:00';
> 1
> 2
> 4
> 5
> 6
> 7
SELECT id, dt + INTERVAL '1' MONTH, dt - INTERVAL '1' YEAR, dt + INTERVAL '1' DAY FROM a;
> 1,2024-02-29,2023-01-31,2024-02-01
> 2,2024-03-29,2023-02-28,2024-03-01
> 3,null,null,null
> 4,2024-01-31,2022-12-31,2024-01-01
> 5,1999-04-01,1998-03-01,1999-03-02
> 6,2021-02-03,2020-01-03,2021-01-04
> 7,1500-07-15,1499-06-15,1500-06-16
SELECT id, dt + x * INTERVAL '1' DAY FROM a;
> 1,2024-02-01
> 2,2024-03-02
> 3,null
> 4,2023-12-24
> 5,1999-03-08
> 6,2021-01-05
> 7,1500-06-15
SELECT dt + INTERVAL '100' DAY FROM a;
> 2024-05-10
> 2024-06-08
> null
> 2024-04-09
> 1999-06-09
> 2021-04-13
> 1500-09-23
SELECT id, extract(HOUR FROM ts), extract(MINUTE FROM ts), extract(DAY FROM ts), extract(YEAR FROM ts) FROM a;
> 1,10,20,31,2024
> 2,23,59,29,2024
> 3,null,null,null,null
> 4,23,59,31,1969
> 5,0,0,1,2000
> 6,12,0,3,2021
> 7,2,30,10,2024
SELECT to_char(ts, 'YYYY-MM-DD HH24:MI') FROM a;
> 2024-01-31 10:20
> 2024-02-29 23:59
> null
> 1969-12-31 23:59
> 2000-01-01 00:00
> 2021-01-03 12:00
> 2024-03-10 02:30
SELECT to_date('2024-03-05', 'YYYY-MM-DD');
> 2024-03-05
SELECT CAST('2023-02-30' AS DATE);
! bad_data
SELECT CAST('2023-13-01 25:00:00' AS TIMESTAMP);
! bad_data
SELECT current_date > DATE '2020-01-01', current_timestamp > TIMESTAMP '2020-01-01 00:00:00';
> true,true
SELECT min(dt), max(ts) FROM a;
> 1500-06-15,2024-03-10 02:30:00
SELECT id, x IN (SELECT y FROM c), x NOT IN (SELECT y FROM c WHERE y IS NOT NULL), x IN (SELECT v FROM e) FROM a;
> 1,null,true,false
> 2,true,false,false
> 3,null,null,false
> 4,null,true,false
> 5,true,false,false
> 6,true,false,false
> 7,null,true,false
SELECT id, x IN (1, NULL), x NOT IN (1, NULL) FROM a;
> 1,true,false
> 2,null,null
> 3,null,null
> 4,null,null
> 5,null,null
> 6,null,null
> 7,null,null
SELECT id, x NOT IN (1,2,3,4,5,6,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23) FROM a;
> 1,false
> 2,false
> 3,null
> 4,true
> 5,true
> 6,false
> 7,true
SELECT id FROM a WHERE (g, x) IN ((1, 1), (3, 2), (2, NULL));
> 1
> 6
SELECT id FROM a WHERE (g, x) = (3, 2);
> 6
SELECT id, x > ALL (SELECT y FROM c), x < ANY (SELECT y FROM c), x > ALL (SELECT v FROM e), x <> ALL (SELECT y FROM c), x <> ANY (SELECT y FROM c) FROM a;
> 1,false,true,true,null,true
> 2,false,true,true,false,true
> 3,null,null,true,null,null
> 4,false,true,true,null,true
> 5,false,true,true,false,true
> 6,false,true,true,false,true
> 7,false,true,true,null,true
SELECT id, x = ALL (SELECT y FROM c WHERE y = 2) FROM a;
> 1,false
> 2,true
> 3,null
> 4,false
> 5,false
> 6,true
> 7,false
SELECT id, x < ALL (SELECT y FROM c WHERE aid = a.id) FROM a;
> 1,null
> 2,false
> 3,true
> 4,true
> 5,true
> 6,true
> 7,true
SELECT id FROM a WHERE x NOT IN (SELECT y FROM c WHERE aid = a.id);
> 3
> 4
> 5
> 6
> 7
SELECT id, (SELECT count(*) FROM c WHERE aid = a.g) FROM a;
> 1,2
> 2,2
> 3,1
> 4,1
> 5,0
> 6,0
> 7,0
SELECT id FROM a WHERE 0 = (SELECT count(*) FROM c WHERE aid = a.id);
> 3
> 5
> 6
> 7
SELECT id, (SELECT count(*) FROM c WHERE aid = a.id GROUP BY aid) FROM a;
> 1,2
> 2,1
> 3,null
> 4,2
> 5,null
> 6,null
> 7,null
SELECT id, (SELECT count(*) FROM c WHERE aid = a.id HAVING count(*) > 1) FROM a;
> 1,2
> 2,null
> 3,null
> 4,2
> 5,null
> 6,null
> 7,null
SELECT id, (SELECT t FROM c WHERE aid = a.id ORDER BY t DESC LIMIT 1) FROM a;
> 1,yy
> 2,null
> 3,null
> 4,日本😀
> 5,null
> 6,null
> 7,null
SELECT id, (SELECT y FROM c WHERE aid = a.id) FROM a;
! bad_data
SELECT id, (SELECT count(*) FROM c WHERE aid IS NOT DISTINCT FROM a.g) FROM a;
> 1,2
> 2,2
> 3,1
> 4,1
> 5,1
> 6,0
> 7,0
SELECT id FROM a WHERE EXISTS (SELECT max(y) FROM c WHERE aid = a.id);
> 1
> 2
> 3
> 4
> 5
> 6
> 7
SELECT id FROM a WHERE EXISTS (SELECT 1 FROM c WHERE aid = a.id LIMIT 1 OFFSET 1);
> 1
> 4
SELECT id FROM a WHERE EXISTS (SELECT 1 FROM c WHERE aid = a.id AND EXISTS (SELECT 1 FROM a z WHERE z.x = c.y AND z.g = a.g));
> 2
SELECT id FROM a WHERE NOT EXISTS (SELECT 1 FROM c WHERE NOT EXISTS (SELECT 1 FROM a z WHERE z.id = c.aid AND z.g <= a.g) AND c.aid < 5);
> 3
> 4
> 6
> 7
SELECT id FROM a WHERE EXISTS (SELECT 1 FROM c WHERE aid = a.id UNION SELECT 1 FROM c WHERE y = a.x);
> 1
> 2
> 4
> 5
> 6
SELECT id FROM a WHERE x = 7 OR EXISTS (SELECT 1 FROM c WHERE aid = a.id) OR g IN (SELECT aid FROM c);
> 1
> 2
> 3
> 4
> 5
SELECT g, (SELECT count(*) FROM c WHERE aid = a.g) FROM a GROUP BY g;
> 1,2
> 2,1
> null,0
> 3,0
SELECT g FROM a GROUP BY g HAVING count(*) > (SELECT count(*) FROM c WHERE aid = a.g);
> 2
> null
> 3
SELECT a.id, q.* FROM a LEFT JOIN LATERAL (SELECT count(*) AS k FROM c WHERE aid = a.id) q ON TRUE;
> 1,2
> 2,1
> 3,0
> 4,2
> 5,0
> 6,0
> 7,0
SELECT a.id, c.id FROM a LEFT JOIN c ON c.aid = a.id AND c.y = (SELECT max(y) FROM c z WHERE z.aid = a.id);
> 1,1
> 2,3
> 3,null
> 4,6
> 4,6
> 5,null
> 6,null
> 7,null
SELECT a.id, c.id FROM a JOIN c ON c.aid = a.id AND EXISTS (SELECT 1 FROM a z WHERE z.x = c.y AND z.id <> a.id);
> 2,3
SELECT a.id, c.id FROM a FULL JOIN c ON c.aid = a.id AND c.y > 2;
> 1,1
> 2,null
> 3,null
> 4,6
> 4,6
> 5,null
> 6,null
> 7,null
> null,2
> null,3
> null,4
> null,5
SELECT a.id, c.id FROM a LEFT JOIN c ON a.x > c.y WHERE c.id IS NULL OR c.id > 3;
> 1,null
> 2,null
> 3,null
> 4,null
> 5,5
> 6,null
> 7,null
SELECT a.id, q.k, q.z FROM a LEFT JOIN (SELECT aid, 1 AS k, coalesce(y, 0) AS z FROM c) q ON q.aid = a.id;
> 1,1,10
> 1,1,0
> 2,1,2
> 3,null,null
> 4,1,2147483647
> 4,1,2147483647
> 5,null,null
> 6,null,null
> 7,null,null
SELECT id, g, y FROM a FULL JOIN c USING (id);
> 1,1,10
> 2,1,null
> 3,2,2
> 4,2,7
> 5,null,2
> 6,3,2147483647
> 6,3,2147483647
> 7,3,null
SELECT * FROM e NATURAL RIGHT JOIN c;
> 1,null,1,10,x,2147483647,30000
> 2,null,1,null,yy,2147483647,30000
> 3,null,2,2,null,1,1
> 4,null,null,7,é,null,null
> 5,null,99,2,Z,9000000000000000000,2
> 6,null,4,2147483647,日本😀,9000000000000000000,3
> 6,null,4,2147483647,x,-5,3
SELECT a.id, e.v FROM a LEFT JOIN e ON FALSE;
> 1,null
> 2,null
> 3,null
> 4,null
> 5,null
> 6,null
> 7,null
SELECT a.id, c.id FROM a JOIN c ON a.g IS NOT DISTINCT FROM c.aid;
> 1,1
> 1,2
> 2,1
> 2,2
> 3,3
> 4,3
> 5,4
SELECT count(*) FROM e GROUP BY id;
SELECT 1 FROM e HAVING count(*) = 0;
> 1
SELECT g, string_agg(s, ',' ORDER BY id) FROM a GROUP BY g;
> 1,apple,Apple
> 2,a_b%
> null,
> 3,pear ,pear
SELECT string_agg(s, ',') FROM a WHERE id = 3;
> null
SELECT string_agg(s, ',' ORDER BY id DESC) FROM a WHERE id IN (4, 5);
> ,a_b%
SELECT string_agg(s, ',' ORDER BY x DESC, id), string_agg(s, '-' ORDER BY id) FROM a;
> ,Apple,pear ,apple,pear,a_b%,apple-Apple-a_b%--pear -pear
SELECT g, array_agg(x ORDER BY id) FROM a GROUP BY g;
> 1,[1, 2]
> 2,[null, -7]
> null,[7]
> 3,[2, 0]
SELECT id, count(*) FROM e GROUP BY ROLLUP (id);
> null,0
SELECT g, count(*) FROM a GROUP BY GROUPING SETS ((g), (g), ());
> 1,2
> 2,2
> null,1
> 3,2
> 1,2
> 2,2
> null,1
> 3,2
> null,7
SELECT g + 1 AS k, count(*) FROM a GROUP BY k;
> 2,2
> 3,2
> null,1
> 4,2
SELECT g, count(*) FROM a GROUP BY 1;
> 1,2
> 2,2
> null,1
> 3,2
SELECT g, sum(x) AS x FROM a GROUP BY g HAVING sum(x) > 0;
> 1,3
> null,7
> 3,2
SELECT g, max(x) AS id FROM a GROUP BY g HAVING min(id) > 2;
> 2,-7
> null,7
> 3,2
SELECT id, s, count(*) FROM a GROUP BY id;
> 1,apple,1
> 2,Apple,1
> 3,null,1
> 4,a_b%,1
> 5,,1
> 6,pear ,1
> 7,pear,1
SELECT -x AS x FROM a ORDER BY x;
> -7
> -2
> -2
> -1
> 0
> 7
> null
SELECT x FROM a ORDER BY x DESC;
> null
> 7
> 2
> 2
> 1
> 0
> -7
SELECT x FROM a ORDER BY x NULLS FIRST LIMIT 3 OFFSET 1;
> -7
> 0
> 1
SELECT id FROM a ORDER BY b, id DESC;
> 5
> 2
> 7
> 4
> 1
> 6
> 3
SELECT id FROM a ORDER BY id LIMIT 0;
SELECT g FROM a ORDER BY g FETCH FIRST 1 ROWS WITH TIES;
> 1
> 1
SELECT id, rank() OVER (ORDER BY g NULLS FIRST), rank() OVER (PARTITION BY b ORDER BY g DESC) FROM a;
> 5,1,1
> 2,2,2
> 7,6,1
> 4,4,2
> 1,2,3
> 6,6,1
> 3,4,2
SELECT id, ntile(3) OVER (ORDER BY id), ntile(5) OVER (ORDER BY id), ntile(10) OVER (ORDER BY id) FROM a;
> 1,1,1,1
> 2,1,1,2
> 3,1,2,3
> 4,2,2,4
> 5,2,3,5
> 6,3,4,6
> 7,3,5,7
SELECT id, lag(x) OVER (ORDER BY id), lead(x, 2, -1) OVER (ORDER BY id), lag(s, 1, 'none') OVER (ORDER BY id) FROM a;
> 1,null,null,none
> 2,1,-7,apple
> 3,2,7,Apple
> 4,null,2,null
> 5,-7,0,a_b%
> 6,7,-1,
> 7,2,-1,pear 
SELECT id, lag(id) OVER (ORDER BY id), lag(x, 1, 0) OVER (ORDER BY id) FROM a;
> 1,null,0
> 2,1,1
> 3,2,2
> 4,3,null
> 5,4,-7
> 6,5,7
> 7,6,2
SELECT id, nth_value(id, 2) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND 2 FOLLOWING) FROM a;
> 1,2
> 2,3
> 3,4
> 4,5
> 5,6
> 6,7
> 7,null
SELECT id, sum(id) OVER (ORDER BY x), count(*) OVER (ORDER BY g DESC) FROM a;
> 5,25,1
> 7,11,3
> 6,20,3
> 4,4,5
> 3,28,5
> 1,12,7
> 2,20,7
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING) FROM a;
> 1,null
> 2,1
> 3,3
> 4,5
> 5,7
> 6,9
> 7,11
SELECT id, sum(id) OVER (ORDER BY x RANGE BETWEEN 1 PRECEDING AND 1 FOLLOWING) FROM a;
> 4,4
> 7,8
> 1,16
> 2,9
> 6,9
> 5,5
> 3,3
SELECT id, sum(id) OVER (ORDER BY x DESC RANGE BETWEEN 1 PRECEDING AND CURRENT ROW) FROM a WHERE x IS NOT NULL;
> 5,5
> 2,8
> 6,8
> 1,9
> 7,8
> 4,4
SELECT id, count(*) OVER (ORDER BY dt RANGE BETWEEN INTERVAL '31' DAY PRECEDING AND CURRENT ROW) FROM a WHERE dt IS NOT NULL;
> 7,1
> 5,1
> 6,1
> 4,1
> 1,2
> 2,2
SELECT id, sum(id) OVER (ORDER BY g GROUPS 1 PRECEDING) FROM a;
> 1,3
> 2,3
> 3,10
> 4,10
> 6,20
> 7,20
> 5,18
SELECT g, sum(sum(x)) OVER (ORDER BY g), 100.0 * count(*) / sum(count(*)) OVER () FROM a GROUP BY g;
> 1,3,28.5714285714285714
> 2,-4,28.5714285714285714
> 3,-2,28.5714285714285714
> null,5,14.2857142857142857
SELECT * FROM (SELECT id, row_number() OVER (PARTITION BY g ORDER BY id DESC) AS rn FROM a) q WHERE rn = 1 AND id > 2;
> 4,1
> 7,1
> 5,1
SELECT count(*) OVER (), row_number() OVER () FROM e;
SELECT x FROM a INTERSECT ALL SELECT y FROM c;
> 2
> null
> 7
> 2
SELECT x FROM a EXCEPT ALL SELECT y FROM c WHERE id <> 5;
> 1
> -7
> 2
> 0
SELECT x FROM a EXCEPT SELECT y FROM c;
> 1
> -7
> 0
SELECT x FROM a UNION SELECT y FROM c INTERSECT SELECT 10;
> 1
> 2
> null
> -7
> 7
> 0
> 10
SELECT x FROM a UNION ALL SELECT NULL ORDER BY 1 DESC LIMIT 3;
> null
> null
> 7
SELECT n FROM c UNION SELECT 0.5;
> 2147483647
> 1
> null
> 9000000000000000000
> -5
> 0.5
SELECT id, b AND x > 1, b OR x > 1, NOT b, b IS TRUE, b IS NOT FALSE, b IS UNKNOWN, x IS DISTINCT FROM g FROM a;
> 1,false,true,false,true,true,false,false
> 2,false,true,true,false,false,false,true
> 3,null,null,null,false,true,true,true
> 4,false,true,false,true,true,false,true
> 5,false,true,true,false,false,false,true
> 6,null,true,null,false,true,true,true
> 7,false,true,false,true,true,false,true
SELECT id, x = x, x <> x, x * 0, x - x, x > 1 OR x <= 1, x > 1 AND x < 1 FROM a;
> 1,true,false,0,0,true,false
> 2,true,false,0,0,true,false
> 3,null,null,null,null,null,null
> 4,true,false,0,0,true,false
> 5,true,false,0,0,true,false
> 6,true,false,0,0,true,false
> 7,true,false,0,0,true,false
SELECT id FROM a WHERE NOT (x > 1 AND g = 2);
> 1
> 2
> 4
> 6
> 7
SELECT id, CASE x WHEN NULL THEN 1 WHEN 2 THEN 2 END FROM a;
> 1,null
> 2,2
> 3,null
> 4,null
> 5,null
> 6,2
> 7,null
SELECT NULL IS NULL, NULL = NULL, coalesce(NULL, NULL, 1);
> true,null,1
SELECT * FROM generate_series(1, 3);
> 1
> 2
> 3
WITH q AS (SELECT random() AS r) SELECT p.r = z.r FROM q p, q z;
> true
CREATE TABLE s1(id SERIAL PRIMARY KEY);
CREATE TABLE s2(id INTEGER GENERATED BY DEFAULT AS IDENTITY);
CREATE TEMP TABLE s3(id INTEGER);
CREATE VIEW s4 AS SELECT 1 AS k;
CREATE TABLE s5(id UUID);
CREATE TABLE s6(id CHAR(2), r REAL, f FLOAT, k INT8);
CREATE TABLE s7(at TIMESTAMP DEFAULT CURRENT_TIMESTAMP);
CREATE TABLE s8(at TIMESTAMPTZ);
SELECT json_exists('{"a":null}', '$.a'), json_exists('{"a":null}', '$.b'), json_value('{"a b":1}', '$."a b"');
> true,false,1
SELECT json_value('[1,2,3]', '$[last]'), json_value('[1,2,3]', 'strict $[last - 1]'), json_value('{"a":{"b":[7]}}', 'lax $.a[''b''][0]');
> 3,2,7
SELECT json_value('{"a":1234567890123456.780}', '$.a'), json_query('{"a":[0.12345678901234567890123]}', '$.a'), json_value('nope', '$.a') IS NULL;
> 1234567890123456.780,[0.12345678901234567890123],true
SELECT json_remove('{"a":0.12345678901234567890123,"b":1}', '$."b"') = '{"a":0.12345678901234567890123}';
> true
SELECT json_array('{"x":1}'::jsonb, ARRAY[1, 2]) = '[{"x":1},[1,2]]';
> true
SELECT json_exists('{"a":2}', '$.a ? (@ > 1)');
! not_supported
SELECT json_value('{"a":1}', '$$$');
! not_supported
SELECT json_value('{"a":1}', '$.a.type()');
! not_supported
SELECT json_exists('{"a":[]}', '$.a'), json_exists('{"a":[]}', '$.a[*]'), json_exists('[{"b":1}]', '$[?(@.b > 5)]'), json_exists('[{"b":null}]', 'lax $[?(@.b == null)]');
> true,false,false,true
SELECT json_value('[{"id":1,"n":"x"},{"id":2,"n":"y"}]', '$[?(@.id == 2)].n'), json_value('[5]', '$[*]'), json_value('[5,6]', '$[*]') IS NULL, json_value('[]', 'lax $[*]' DEFAULT 'q' ON EMPTY);
> y,5,true,q
SELECT json_query('[1,2]', '$[*]' WITH ARRAY WRAPPER) = '[1,2]', json_query('[1,2]', '$[0]' WITH ARRAY WRAPPER), json_array(json_query('{"b":[1]}', '$.b'));
> true,[1],[[1]]
SELECT '{"a":1} junk' IS JSON, '1 2' IS JSON SCALAR, '' IS JSON, 'null' IS JSON SCALAR;
> false,false,false,true
-- A text is read in a range of units, whether or not it is a constant.
SELECT INTERVAL s MINUTE TO SECOND, CAST(s AS INTERVAL HOUR TO MINUTE) FROM (VALUES ('1:30')) v(s);
> 00:01:30,01:30:00
SELECT TIMESTAMPDIFF(NANOSECOND, TIMESTAMP '2024-01-31 10:00:00', TIMESTAMP '2024-01-31 10:00:00.123');
> 123000000
-- With one unit, a column's text is a number of them, and nothing is cut off.
SELECT CAST(s AS INTERVAL DAY) FROM (VALUES ('1.5')) v(s);
> 1 day 12:00:00
SELECT CAST(s AS INTERVAL DAY) FROM (VALUES ('12:34')) v(s);
! bad_data not a valid
