-- A foreign key to the table itself stays in the table's schema
CREATE SCHEMA tenant;
SET search_path TO tenant;
CREATE TABLE folder(id INT PRIMARY KEY, parent INT REFERENCES folder ON DELETE CASCADE);
SET search_path TO public;
CREATE TABLE folder(id INT PRIMARY KEY, parent INT REFERENCES folder ON DELETE CASCADE);
CREATE SCHEMA other;
CREATE TABLE other.folder(id INT PRIMARY KEY, parent INT REFERENCES other.folder(id) ON DELETE CASCADE);
INSERT INTO folder VALUES (1, NULL);
INSERT INTO tenant.folder VALUES (1, NULL), (2, 1), (5, NULL), (6, 5);
INSERT INTO other.folder VALUES (1, NULL), (2, 1);
DELETE FROM folder;
DELETE FROM tenant.folder WHERE id = 5;
SELECT id FROM tenant.folder;
> 1
> 2
SELECT count(*) FROM other.folder;
> 2
INSERT INTO folder VALUES (1, NULL);
CREATE TEMP TABLE folder(id INT PRIMARY KEY, parent INT REFERENCES folder ON DELETE CASCADE);
INSERT INTO folder VALUES (1, NULL), (2, 1);
DELETE FROM public.folder;
SELECT count(*) FROM folder;
> 2
DROP TABLE folder;

-- Quoted names keep their spelling, and match in any case
CREATE TABLE "UserProfile"("lastName" TEXT, FirstName TEXT, CONSTRAINT "UQ_name" UNIQUE ("lastName"));
SELECT table_name, column_name FROM information_schema.columns WHERE lower(table_name) = 'userprofile';
> UserProfile,lastName
> UserProfile,firstname
SELECT constraint_name FROM information_schema.table_constraints WHERE table_name = 'UserProfile';
> UQ_name
INSERT INTO userprofile(lastname) VALUES ('Lee');
ALTER TABLE "UserProfile" ADD COLUMN "createdAt" DATE;
ALTER TABLE "UserProfile" RENAME COLUMN firstname TO "firstName";
ALTER TABLE "UserProfile" RENAME TO "Person";
SELECT column_name FROM information_schema.columns WHERE table_name = 'Person';
> lastName
> firstName
> createdAt
SELECT "lastName" FROM "Person";
> Lee
?- person(lastname: N);
> Lee
DROP TABLE person;
CREATE TABLE person(x INT);
SELECT table_name FROM information_schema.tables WHERE lower(table_name) = 'person';
> person

-- A change of type that leaves a rule comparing what has no order is refused
CREATE TABLE ban(who TEXT, until TIMESTAMP);
CREATE RULES bans AS $$ banned(W) :- ban(W, Until), Until > timestamp("2026-01-01 00:00:00"). $$;
ALTER TABLE ban ALTER COLUMN until TYPE TEXT;
! breaks_rule compares text with timestamp
CREATE RULES wrong AS $$ late(W) :- ban(W, Until), Until > 5. $$;
! type_mismatch compares timestamp with integer
?- ban(W, _), W < 3;
! type_mismatch compares text with integer
