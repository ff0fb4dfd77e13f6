CREATE SEQUENCE ticket START WITH 100;
CREATE TABLE person (id bigint PRIMARY KEY DEFAULT nextval('ticket'), name text NOT NULL, parent bigint REFERENCES person);
CREATE INDEX person_parent ON person (parent);
COMMENT ON TABLE person IS 'a family; of sorts';
INSERT INTO person (name, parent) VALUES ('ann', NULL), ('bob', 100);
