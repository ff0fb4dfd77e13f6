CREATE TABLE part (
  id INT PRIMARY KEY CHECK (id > 0), name VARCHAR(20) NOT NULL UNIQUE, price DECIMAL(30, 2), sold BOOLEAN DEFAULT false,
  day DATE, at TIMESTAMP, weight DOUBLE, parent BIGINT REFERENCES part);
INSERT INTO part VALUES (1, '東京', 12345678901234567890.5, true, '2026-01-31', '2026-01-31 10:00:00', 0.25, NULL);
INSERT INTO part (id, name, parent) VALUES (2, 'gone', 1), (3, '', 1);
DELETE FROM part WHERE id = 2;
CREATE RULES parts AS $$ inside(X, Y) :- part(id: X, parent: Y) ; inside(X, Z), inside(Z, Y). $$;
