-- What PostgreSQL needs to judge the functions that it lacks.
SET TIME ZONE 'UTC';
CREATE EXTENSION fuzzystrmatch;
CREATE EXTENSION pgcrypto;
