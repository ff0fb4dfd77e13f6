-- Settings, the search path, comments, indexes and pg_catalog.
SHOW TimeZone;
> UTC
SET TIME ZONE 'Asia/Tokyo';
! not_supported TimeZone cannot be Asia/Tokyo
SET no_such_thing = 1;
! not_found there is no setting
SET app.tenant = 'a';
BEGIN;
SET LOCAL app.tenant TO b;
SAVEPOINT s;
SET app.tenant = 'c';
ROLLBACK TO s;
SELECT current_setting('app.tenant'), current_setting('app.other', true);
> b,null
COMMIT;
SHOW app.tenant;
> a

CREATE SCHEMA shop;
CREATE TABLE item (n integer);
INSERT INTO item VALUES (1);
SET search_path = shop, public;
SELECT n, current_schema FROM item;
> 1,shop
CREATE SEQUENCE ticket START 7;
CREATE TABLE item (id bigint PRIMARY KEY DEFAULT nextval('ticket'), label varchar(9), price numeric(5, 2) CHECK (price > 0));
CREATE VIEW labels AS SELECT item.label FROM item;
CREATE INDEX by_label ON item (label DESC, lower(label)) WHERE price > 1;
COMMENT ON COLUMN item.label IS 'it''s short';
RESET search_path;
-- A view and a default mean what they did when they were made.
INSERT INTO shop.item (label) VALUES ('x') RETURNING id, currval('shop.ticket');
> 7,7
SELECT * FROM shop.labels;
> x
DROP VIEW shop.labels;
ALTER TABLE shop.item RENAME COLUMN label TO title;
ALTER TABLE shop.item RENAME TO thing;
SELECT indexdef FROM pg_indexes WHERE indexname = 'by_label';
> CREATE INDEX by_label ON shop.thing USING btree (title DESC, lower("title")) WHERE price > 1
SELECT attrelid::regclass, attname, format_type(atttypid, atttypmod), col_description(attrelid, attnum) FROM pg_attribute WHERE attrelid = 'shop.thing'::regclass ORDER BY attnum;
> shop.thing,id,bigint,null
> shop.thing,title,character varying(9),it's short
> shop.thing,price,numeric(5,2),null
SELECT conname, pg_get_constraintdef(oid) FROM pg_catalog.pg_constraint WHERE connamespace = 'shop'::regnamespace;
> item_pkey,PRIMARY KEY (id)
> item_price_check,CHECK (price > 0)
SELECT indkey[0], indkey::text, 1 = ANY(indkey) FROM pg_index WHERE indexrelid = 'shop.by_label'::regclass;
> 2,2 0,false
ALTER TABLE shop.thing DROP COLUMN title;
SELECT to_regclass('shop.by_label'), to_regclass('thing'), (SELECT count(*) FROM pg_description), 'int'::regtype;
> null,null,0,integer
SELECT 'nowhere'::regclass;
! unknown_table nothing called nowhere
-- A user's table wins over one of the catalog.
CREATE TABLE pg_class (mine integer);
SELECT count(mine), (SELECT count(*) FROM pg_catalog.pg_class WHERE relname = 'pg_class') FROM pg_class;
> 0,2

-- Columns whose values are held as text get them in one spelling, by every way in.
CREATE TABLE odd (at time UNIQUE, span interval, data bytea, doc jsonb, tags varchar(3)[]);
INSERT INTO odd VALUES ('1:02', '90 minutes', 'ab', '{"b":1,"a":2}', '{x, "y z"}');
INSERT INTO odd (at) SELECT TIME '01:02:00';
! unique_violation
INSERT INTO odd (doc) VALUES ('{');
! bad_data not a valid jsonb
SELECT at + span, length(data), data, doc, tags[2], tags FROM odd WHERE span = '1 hour 30 min';
> 02:32:00,2,6162,{"a": 2, "b": 1},y z,[x, "y z"]
SELECT upper(data) FROM odd;
! type_mismatch
SELECT x'41' || x'42', octet_length(x'4142');
> 4142,2

-- Constants that are compared with become parameters, unless that would change something.
SELECT n = 1, count(*) FROM item GROUP BY n = 1;
> true,1
SELECT n FROM item WHERE n = 'one';
! bad_data test.sql:1:28
CREATE RULES steps AS $$ step(X, Y) :- item(X), Y = X + 1. $$;
EXPLAIN SELECT y FROM step WHERE x = (SELECT max(n) FROM item);
~ rules of step, bound: x = 
SELECT y FROM step WHERE x = (SELECT max(n) FROM item);
> 2

-- What tools for migration send.
SET TIME ZONE INTERVAL '+00:00' HOUR TO MINUTE;
SET TIME ZONE INTERVAL '+02:00' HOUR TO MINUTE;
! not_supported
SET CONSTRAINTS ALL DEFERRED;
! not_supported
CREATE TABLE mail (address varchar(3) CONSTRAINT one UNIQUE);
ALTER TABLE mail ALTER COLUMN address TYPE varchar(9) USING (address::varchar(9));
ALTER TABLE mail RENAME CONSTRAINT one TO once;
ALTER TABLE mail VALIDATE CONSTRAINT once;
ALTER TABLE mail VALIDATE CONSTRAINT one;
! not_found
INSERT INTO mail VALUES ('a@b.org'), ('a@b.org');
! unique_violation
SELECT udt_schema, character_maximum_length FROM information_schema.columns WHERE table_name = 'mail';
> pg_catalog,9
