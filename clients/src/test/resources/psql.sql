CREATE TABLE team (id serial PRIMARY KEY, name varchar(20) NOT NULL UNIQUE, budget numeric(8, 2) DEFAULT 0, founded date);
CREATE TABLE member (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    team integer REFERENCES team ON DELETE CASCADE,
    tags text[],
    age smallint CHECK (age >= 0));
CREATE INDEX member_by_team ON member (team, age DESC);
CREATE VIEW rich AS SELECT name FROM team WHERE budget > 100;
COMMENT ON COLUMN team.budget IS 'in euros';
CREATE RULES teams AS $$ staffed(Name) :- team(Id, Name, _, _), member(_, Id, _, _). $$;
\copy team (name, budget, founded) FROM STDIN WITH (FORMAT csv, HEADER)
name,budget,founded
"red, white",120.5,2020-02-29
"",,
\.
INSERT INTO member (team, tags, age) VALUES (1, '{a,"b c"}', 30) RETURNING *;
\copy team TO STDOUT
\copy (SELECT name, founded FROM team ORDER BY id) TO STDOUT CSV HEADER
?- staffed(Name);
\dt
\dv
\di
\d team
\d member
\d+ staffed
\d+ team
\dn
SELECT nme FROM team;
BEGIN;
DELETE FROM team;
SELECT 1 / 0;
SELECT 1;
COMMIT;
\set FETCH_COUNT 1
SELECT name FROM team ORDER BY id;
