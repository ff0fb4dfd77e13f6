-- Shortest distances on roads that go round in circles. SQL has no min inside recursion, but rules do.
CREATE TABLE road (src TEXT, dst TEXT, km INT);
INSERT INTO road VALUES ('a', 'b', 4), ('a', 'c', 1), ('c', 'b', 2), ('b', 'd', 5), ('d', 'a', 3);

CREATE RULES routes AS $$
  :- relation distance(src: text, dst: text, km: integer).
  distance(Src, Dst, min(Km)) :- road(Src, Dst, Km).
  distance(Src, Dst, min(Km)) :- distance(Src, Via, A), road(Via, Dst, B), Km = A + B.
$$;
SELECT dst, km FROM distance WHERE src = 'a' ORDER BY km;

-- Every way from a to d of at most three legs, in plain SQL.
WITH RECURSIVE trip (town, way, legs, km) AS (
  SELECT 'a', 'a', 0, 0
  UNION ALL
  SELECT dst, way || '-' || dst, legs + 1, trip.km + road.km FROM trip JOIN road ON src = town WHERE legs < 3)
SELECT way, km FROM trip WHERE town = 'd' ORDER BY km;
