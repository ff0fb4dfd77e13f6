-- What a package pulls in. The CTE joins itself, and the data has a cycle.
CREATE TABLE depends (package TEXT, dependency TEXT);
INSERT INTO depends VALUES
  ('editor', 'toolkit'), ('toolkit', 'fonts'), ('toolkit', 'libc'), ('libc', 'libgcc'), ('libgcc', 'libc'), ('shell', 'libc');

WITH RECURSIVE needs (package, dependency) AS (
  SELECT package, dependency FROM depends
  UNION
  SELECT a.package, b.dependency FROM needs a JOIN needs b ON a.dependency = b.package)
SELECT package, count(*) AS pulls_in, max(CASE WHEN dependency = package THEN 'yes' ELSE 'no' END) AS in_a_cycle
FROM needs GROUP BY package ORDER BY package;
