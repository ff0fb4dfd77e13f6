-- Recursive queries as people and their libraries write them.
CREATE TABLE emp(id INTEGER PRIMARY KEY, name VARCHAR(50) NOT NULL, manager_id INTEGER, salary DECIMAL(10,2), hired DATE);
INSERT INTO emp VALUES (1,'Ada',NULL,9000.00,DATE '2010-01-31'),(2,'Bo',1,7000.50,DATE '2012-02-29'),(3,'Cyrus',1,6500.25,DATE '2013-06-15'),(4,'Di',2,4000.00,DATE '2015-12-31'),(5,'Eve',2,NULL,DATE '2016-03-01'),(6,'Fatima',4,3000.10,NULL),(7,'Gus',3,3500.00,DATE '2020-08-31');
CREATE TABLE category(id INTEGER PRIMARY KEY, parent_id INTEGER, name TEXT, position INTEGER);
INSERT INTO category VALUES (1,NULL,'Shop',1),(2,1,'Books',2),(3,1,'Audio',1),(4,2,'Crime',1),(5,2,'Poetry',2),(6,4,'Nordic',1),(7,NULL,'Blog',2),(8,7,'News',1);
CREATE TABLE bom(parent VARCHAR(20), child VARCHAR(20), qty INTEGER, share DECIMAL(5,2));
INSERT INTO bom VALUES ('bike','wheel',2,0.55),('bike','frame',1,0.45),('wheel','spoke',32,0.33),('wheel','bolt',2,0.15),('frame','bolt',6,0.07),('spoke','nipple',1,0.25);
CREATE TABLE edge(src INTEGER, dst INTEGER, w INTEGER);
INSERT INTO edge VALUES (1,2,5),(2,3,1),(3,1,2),(3,4,7),(1,4,20),(4,5,1);
CREATE TABLE sale(sold_on DATE, amount INTEGER);
INSERT INTO sale VALUES (DATE '2024-01-02',10),(DATE '2024-01-02',5),(DATE '2024-01-04',7);
CREATE TABLE post(id INTEGER, tags VARCHAR(100));
INSERT INTO post VALUES (1,'a,bb,ccc'),(2,'dd');
WITH RECURSIVE t AS (SELECT id, name, manager_id, 1 AS level FROM emp WHERE manager_id IS NULL UNION ALL SELECT e.id, e.name, e.manager_id, t.level + 1 FROM emp e JOIN t ON e.manager_id = t.id) SELECT * FROM t ORDER BY level, id;
> 1,Ada,null,1
> 2,Bo,1,2
> 3,Cyrus,1,2
> 4,Di,2,3
> 5,Eve,2,3
> 7,Gus,3,3
> 6,Fatima,4,4
WITH RECURSIVE subordinates AS (SELECT id, manager_id, name FROM emp WHERE id = 2 UNION SELECT e.id, e.manager_id, e.name FROM emp e INNER JOIN subordinates s ON s.id = e.manager_id) SELECT * FROM subordinates;
> 2,1,Bo
> 4,2,Di
> 5,2,Eve
> 6,4,Fatima
WITH RECURSIVE b AS (SELECT id, parent_id, name, 0 AS depth FROM category WHERE id = 6 UNION ALL SELECT c.id, c.parent_id, c.name, b.depth + 1 FROM category c JOIN b ON c.id = b.parent_id) SELECT string_agg(name, ' > ' ORDER BY depth DESC) FROM b;
> Shop > Books > Crime > Nordic
WITH RECURSIVE t AS (SELECT id, name, ARRAY[id] AS path FROM category WHERE parent_id IS NULL UNION ALL SELECT c.id, c.name, t.path || c.id FROM category c JOIN t ON c.parent_id = t.id) SELECT id, name FROM t ORDER BY path;
> 1,Shop
> 2,Books
> 4,Crime
> 6,Nordic
> 5,Poetry
> 3,Audio
> 7,Blog
> 8,News
WITH RECURSIVE p(node, path, cycle) AS (SELECT 1, ARRAY[1], false UNION ALL SELECT e.dst, path || e.dst, e.dst = ANY(path) FROM edge e, p WHERE e.src = p.node AND NOT cycle) SELECT node, path FROM p;
> 1,[1]
> 2,[1, 2]
> 4,[1, 4]
> 3,[1, 2, 3]
> 5,[1, 4, 5]
> 1,[1, 2, 3, 1]
> 4,[1, 2, 3, 4]
> 5,[1, 2, 3, 4, 5]
WITH RECURSIVE p(node, path) AS (SELECT 1, ARRAY[1] UNION ALL SELECT e.dst, array_append(path, e.dst) FROM edge e JOIN p ON e.src = p.node WHERE e.dst <> ALL(path)) SELECT node, array_to_string(path, '-') FROM p;
> 1,1
> 2,1-2
> 4,1-4
> 3,1-2-3
> 5,1-4-5
> 4,1-2-3-4
> 5,1-2-3-4-5
WITH RECURSIVE p(node) AS (SELECT 1 UNION ALL SELECT e.dst FROM edge e JOIN p ON e.src = p.node) CYCLE node SET is_cycle USING trail SELECT node FROM p WHERE NOT is_cycle;
> 1
> 2
> 4
> 3
> 5
> 4
> 5
with recursive t (id, name) as (select c1_0.id, c1_0.name from category c1_0 where c1_0.parent_id is null union all select c2_0.id, c2_0.name from t t1_0 join category c2_0 on c2_0.parent_id=t1_0.id) search depth first by id set ord select t2_0.name from t t2_0 order by t2_0.ord;
> Shop
> Books
> Crime
> Nordic
> Poetry
> Audio
> Blog
> News
WITH RECURSIVE d(dt) AS (SELECT DATE '2024-01-01' UNION ALL SELECT dt + 1 FROM d WHERE dt < DATE '2024-01-05') SELECT dt, COALESCE(SUM(amount), 0) FROM d LEFT JOIN sale ON sold_on = dt GROUP BY dt ORDER BY dt;
> 2024-01-01,0
> 2024-01-02,15
> 2024-01-03,0
> 2024-01-04,7
> 2024-01-05,0
WITH RECURSIVE m(d) AS (SELECT CAST('2024-01-31' AS DATE) UNION ALL SELECT CAST(d + INTERVAL '1' MONTH AS DATE) FROM m WHERE d < '2024-05-01') SELECT * FROM m;
> 2024-01-31
> 2024-02-29
> 2024-03-29
> 2024-04-29
> 2024-05-29
WITH RECURSIVE x(part, qty) AS (SELECT child, qty FROM bom WHERE parent = 'bike' UNION ALL SELECT b.child, b.qty * x.qty FROM x, bom b WHERE b.parent = x.part) SELECT part, SUM(qty) AS total FROM x GROUP BY part ORDER BY part;
> bolt,10
> frame,1
> nipple,64
> spoke,64
> wheel,2
WITH RECURSIVE x(part, s) AS (SELECT child, CAST(share AS NUMERIC) FROM bom WHERE parent = 'bike' UNION ALL SELECT b.child, b.share * x.s FROM x JOIN bom b ON b.parent = x.part) SELECT part, SUM(s) FROM x GROUP BY part;
> wheel,0.55
> frame,0.45
> spoke,0.1815
> bolt,0.1140
> nipple,0.045375
WITH RECURSIVE x(n, bal) AS (SELECT 0, 1000.00 UNION ALL SELECT n + 1, bal * 1.035 FROM x WHERE n < 12) SELECT n, round(bal, 2) FROM x;
> 0,1000.00
> 1,1035.00
> 2,1071.23
> 3,1108.72
> 4,1147.52
> 5,1187.69
> 6,1229.26
> 7,1272.28
> 8,1316.81
> 9,1362.90
> 10,1410.60
> 11,1459.97
> 12,1511.07
WITH RECURSIVE "cte" AS ((SELECT "category"."id", "category"."name" AS "path", 0 AS "depth" FROM "category" WHERE "category"."parent_id" IS NULL) UNION ALL (SELECT "category"."id", ("cte"."path" || ' / ' || "category"."name") AS "path", ("cte"."depth" + 1) AS "depth" FROM "category" INNER JOIN "cte" ON "category"."parent_id" = ("cte"."id"))) SELECT "category"."id", "category"."name", "cte"."path" AS "path", "cte"."depth" AS "depth" FROM "category" INNER JOIN "cte" ON "category"."id" = ("cte"."id") ORDER BY 3 ASC;
> 7,Blog,Blog,0
> 8,News,Blog / News,1
> 1,Shop,Shop,0
> 3,Audio,Shop / Audio,1
> 2,Books,Shop / Books,1
> 4,Crime,Shop / Books / Crime,2
> 6,Nordic,Shop / Books / Crime / Nordic,3
> 5,Poetry,Shop / Books / Poetry,2
WITH RECURSIVE "tree" AS ( (SELECT "category".* FROM "category" WHERE "category"."id" = 2) UNION ALL (SELECT "category".* FROM "category" JOIN tree ON category.parent_id = tree.id) ) SELECT "category".* FROM tree AS category ORDER BY "category"."id" ASC LIMIT 10;
> 2,1,Books,2
> 4,2,Crime,1
> 5,2,Poetry,2
> 6,4,Nordic,1
with recursive "t"("id", "name", "path") as (select "category"."id", "category"."name", "category"."name" from "category" where "category"."parent_id" is null union all select "category"."id", "category"."name", (("t"."path" || '/') || "category"."name") from "t" join "category" on "t"."id" = "category"."parent_id") select "t"."id", "t"."path" from "t" order by "t"."path" offset 1 rows fetch next 3 rows only;
> 8,Blog/News
> 1,Shop
> 3,Shop/Audio
WITH RECURSIVE t AS (SELECT id AS root, id, salary FROM emp UNION ALL SELECT t.root, e.id, e.salary FROM t JOIN emp e ON e.manager_id = t.id) SELECT root, count(*) - 1 AS reports, sum(salary), round(avg(salary), 2) FROM t GROUP BY root ORDER BY 1;
> 1,6,33000.85,5500.14
> 2,3,14000.60,4666.87
> 3,1,10000.25,5000.13
> 4,1,7000.10,3500.05
> 5,0,null,null
> 6,0,3000.10,3000.10
> 7,0,3500.00,3500.00
WITH RECURSIVE t AS (SELECT id, name, CAST(NULL AS VARCHAR) AS boss FROM emp WHERE manager_id IS NULL UNION ALL SELECT e.id, e.name, t.name FROM emp e JOIN t ON e.manager_id = t.id) SELECT * FROM t;
> 1,Ada,null
> 2,Bo,Ada
> 3,Cyrus,Ada
> 4,Di,Bo
> 5,Eve,Bo
> 7,Gus,Cyrus
> 6,Fatima,Di
SELECT c.id, (WITH RECURSIVE up AS (SELECT id, parent_id FROM category WHERE id = c.id UNION ALL SELECT p.id, p.parent_id FROM category p JOIN up ON up.parent_id = p.id) SELECT id FROM up WHERE parent_id IS NULL) AS root FROM category c;
> 1,1
> 2,1
> 3,1
> 4,1
> 5,1
> 6,1
> 7,7
> 8,7
WITH RECURSIVE t AS (SELECT id, CAST(row_number() OVER (ORDER BY id) AS TEXT) AS num FROM category WHERE parent_id IS NULL UNION ALL SELECT c.id, t.num || '.' || row_number() OVER (PARTITION BY c.parent_id ORDER BY c.id) FROM category c JOIN t ON c.parent_id = t.id) SELECT * FROM t;
> 1,1
> 7,2
> 2,1.1
> 3,1.2
> 8,2.1
> 4,1.1.1
> 5,1.1.2
> 6,1.1.1.1
WITH RECURSIVE t AS (SELECT min(src) AS s FROM edge UNION ALL SELECT (SELECT min(src) FROM edge WHERE src > t.s) FROM t WHERE t.s IS NOT NULL) SELECT s FROM t WHERE s IS NOT NULL;
> 1
> 2
> 3
> 4
WITH RECURSIVE p(node, cost, hops) AS (SELECT 1, 0, 0 UNION ALL SELECT dst, cost + w, hops + 1 FROM p JOIN edge ON src = node WHERE hops < 5) SELECT DISTINCT ON (node) node, cost FROM p ORDER BY node, cost;
> 1,0
> 2,5
> 3,6
> 4,13
> 5,14
