-- How many of each piece a bike takes. A bolt is used in two places, so UNION ALL must keep both rows.
CREATE TABLE contains (whole TEXT, piece TEXT, quantity INT, PRIMARY KEY (whole, piece));
INSERT INTO contains VALUES
  ('bike', 'wheel', 2), ('bike', 'frame', 1), ('wheel', 'spoke', 32), ('wheel', 'bolt', 2), ('frame', 'bolt', 4);

WITH RECURSIVE needs (piece, quantity) AS (
  SELECT piece, quantity FROM contains WHERE whole = 'bike'
  UNION ALL
  SELECT c.piece, n.quantity * c.quantity FROM needs n JOIN contains c ON c.whole = n.piece)
SELECT piece, sum(quantity) AS total FROM needs GROUP BY piece ORDER BY piece;

-- That makes a row for each path. As acyclic rules, it makes one for each piece, however many paths lead there.
CREATE RULES materials AS $$
  :- acyclic need/2.
  need(Piece, sum(Total)) :- contains(bike, Piece, Total).
  need(Piece, sum(Total)) :- need(Whole, N), contains(Whole, Piece, Each), Total = N * Each.
$$;
SELECT total FROM need WHERE piece = 'bolt';
