-- Two CTEs that read each other: the nodes an even and an odd number of steps from node 0.
CREATE TABLE edge (src INT, dst INT);
INSERT INTO edge VALUES (0, 1), (1, 2), (2, 3), (3, 0);

WITH RECURSIVE
  even (node) AS (SELECT 0 UNION SELECT dst FROM odd JOIN edge ON src = node),
  odd (node) AS (SELECT dst FROM even JOIN edge ON src = node)
SELECT node, 'even' AS steps FROM even UNION ALL SELECT node, 'odd' FROM odd ORDER BY node;
