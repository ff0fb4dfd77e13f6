ALTER TABLE person ADD COLUMN born date;
CREATE VIEW child AS SELECT name FROM person WHERE parent IS NOT NULL;
