CREATE TABLE p(id INTEGER PRIMARY KEY, a INTEGER, b INTEGER, t TEXT);
CREATE TABLE q(a INTEGER NOT NULL, b BIGINT, t TEXT);
CREATE TABLE e(id INTEGER PRIMARY KEY, a INTEGER, b INTEGER, t TEXT);
CREATE VIEW pq AS SELECT p.a, q.b, p.t FROM p LEFT JOIN q ON q.a = p.b;
INSERT INTO p VALUES (1, 0, 1, 'x'), (2, 1, 2, 'y'), (3, 1, 2, 'y'), (4, 2, NULL, 'yz'), (5, NULL, 3, NULL), (6, 4, 0, ''), (7, 1, 5, 'x');
INSERT INTO q VALUES (1, 1, 'x'), (2, 3, NULL), (2, 3, NULL), (3, NULL, 'Y'), (5, 2, 'y');
INSERT INTO e VALUES (1, 0, 1, 'x'), (2, 1, 2, 'x'), (3, 2, 3, 'y'), (4, 3, 1, 'x'), (5, 1, 4, NULL), (6, 4, 4, 'y'), (7, 4, 5, 'x'), (8, 5, NULL, 'z'), (9, NULL, 0, 'x');
CREATE TABLE v(id INTEGER PRIMARY KEY, c_bool BOOLEAN, c_int2 SMALLINT, c_int4 INTEGER, c_int8 BIGINT, c_numeric NUMERIC, c_float8 DOUBLE PRECISION, c_text TEXT, c_date DATE, c_timestamp TIMESTAMP, c_timestamptz TIMESTAMPTZ, c_uuid UUID);
