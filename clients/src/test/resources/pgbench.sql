\set id random(1, 10)
SELECT count(*) AS bosses FROM reports_to WHERE person = 'eli' \gset
UPDATE account SET balance = balance + :bosses WHERE id = :id;
\if :id = 1
BEGIN;
INSERT INTO history VALUES (:client_id);
END;
\endif
