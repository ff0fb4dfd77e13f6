CREATE TABLE dept (id INT PRIMARY KEY, name TEXT NOT NULL UNIQUE);
CREATE TABLE emp (id INT, dept INT REFERENCES dept ON DELETE CASCADE, boss INT, pay DECIMAL(6, 2) DEFAULT 1 + 1 CHECK (pay >= 0),
  PRIMARY KEY (id), CONSTRAINT led FOREIGN KEY (boss) REFERENCES emp (id) ON DELETE SET NULL);
CREATE TABLE dept (a INT);
! already_exists
CREATE TABLE IF NOT EXISTS dept (a INT);
CREATE TABLE bad (a INT REFERENCES dept (nope));
! foreign_key_violation
CREATE TABLE bad (a BLOB);
! not_supported
INSERT INTO dept VALUES (1, 'ops'), (2, 'dev');
INSERT INTO dept VALUES (3, 'new'), (1, 'again');
! unique_violation id = 1
INSERT INTO dept VALUES (3, NULL);
! not_null_violation
INSERT INTO dept VALUES ('x', 'y');
! type_mismatch
INSERT INTO dept VALUES (3000000000, 'y');
! overflow
SELECT count(*) FROM dept;
> 2
INSERT INTO emp (id, dept, boss) VALUES (2, 1, 1), (1, 1, NULL), (3, 2, 2);
INSERT INTO emp VALUES (4, 9, NULL, 1);
! foreign_key_violation
INSERT INTO emp VALUES (4, 1, NULL, -1);
! check_violation
UPDATE emp e SET pay = pay * 1.5 + e.id WHERE dept IN (SELECT id FROM dept WHERE name = 'ops');
> 2
UPDATE dept SET id = 3 - id;
> 2
UPDATE dept SET id = id + 10;
! foreign_key_violation
DELETE FROM dept WHERE id = 1;
> 1
SELECT * FROM emp;
> 3,2,null,2.00
DROP TABLE dept;
! foreign_key_violation
BEGIN;
INSERT INTO dept VALUES (7, 'x');
INSERT INTO dept VALUES (8, 'y'), (7, 'z');
! unique_violation
UPDATE dept SET name = 'w' WHERE id = 7;
CREATE TABLE copy AS SELECT id, name || '!' AS name FROM dept;
SELECT * FROM copy;
> 2,ops!
> 7,w!
ROLLBACK;
SELECT * FROM copy;
! unknown_table
SELECT id FROM dept;
> 2
ALTER TABLE emp ADD COLUMN note TEXT DEFAULT 'none' NOT NULL, DROP COLUMN boss, RENAME COLUMN pay TO salary;
ALTER TABLE emp RENAME TO staff;
UPDATE staff SET salary = -1;
! check_violation
ALTER TABLE staff ALTER COLUMN salary TYPE TEXT, DROP CONSTRAINT emp_pay_check;
SELECT id, salary || note FROM staff;
> 3,2none
INSERT INTO staff (id, dept) SELECT id + 1, dept FROM staff;
CREATE UNIQUE INDEX one_each ON staff (dept);
! unique_violation
TRUNCATE TABLE staff;
> 2
CREATE TABLE e (a INT, b INT);
INSERT INTO e VALUES (1, 2), (2, 3), (2, 3);
CREATE RULES paths AS $$
  path(X, Y) :- e(a: X, b: Y).
  path(X, Y) :- path(X, Z), e(Z, Y).
$$;
CREATE RULES paths AS $$ p(1). $$;
! already_exists
CREATE OR REPLACE RULES paths AS $$
  path(X, Y) :- ee(X, Y).
$$;
! unknown_predicate test.sql:2:17
?- path(1, Y);
> 2
> 3
DROP TABLE e;
! breaks_rule path(X, Y) :- e(a: X, b: Y).
ALTER TABLE e ADD c INT;
! breaks_rule rule set paths
ALTER TABLE e RENAME a TO z;
! breaks_rule
INSERT INTO path VALUES (1, 1);
! not_supported derived
BEGIN;
INSERT INTO e SELECT y, x FROM path WHERE x = 1 AND y = 3;
SELECT y FROM PATH WHERE x = 3;
> 1
> 2
> 3
COMMIT;
DELETE FROM e WHERE (a, b) IN (SELECT x, y FROM path WHERE x = 2);
> 2
WITH RECURSIVE n(i) AS (SELECT 10 UNION SELECT i + 1 FROM n WHERE i < 12) INSERT INTO e SELECT i, i FROM n;
> 3
DROP RULES paths;
DROP TABLE e, staff, dept;
DROP TABLE IF EXISTS e;
CREATE TABLE moments (at TIMESTAMP);
INSERT INTO moments VALUES ('2026-01-01 10:00:00.123456789'), (TIMESTAMP '2026-01-01 10:00:00.123456789');
INSERT INTO moments SELECT '2026-01-01 10:00:00.123456789';
SELECT at FROM moments WHERE at = '2026-01-01 10:00:00.123456789';
> 2026-01-01 10:00:00.123457
> 2026-01-01 10:00:00.123457
> 2026-01-01 10:00:00.123457
CREATE TABLE checked (k INT CHECK (k > 0), w INT CHECK (w > 1), CHECK (k < w));
ALTER TABLE checked DROP COLUMN w;
INSERT INTO checked VALUES (0);
! check_violation
INSERT INTO checked VALUES (9);
> 1
