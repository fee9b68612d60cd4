-- A foreign key runs a query for each new marker, which is an eighth of an import's time. A creator
-- is always a signed-in user, so only the other direction needs a guard.
ALTER TABLE markers DROP CONSTRAINT markers_creator_id_fkey;
CREATE FUNCTION keep_creators() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (SELECT FROM markers WHERE creator_id = OLD.id) THEN
    RAISE foreign_key_violation USING MESSAGE = format('User %s has markers. Deactivate the user instead.', OLD.id);
  END IF;
  RETURN NULL;
END $$;
CREATE TRIGGER keep_creators AFTER DELETE OR UPDATE OF id ON users FOR EACH ROW EXECUTE FUNCTION keep_creators();

-- The markers are grouped once, by the finest grid, and the coarser grids add up those cells.
CREATE OR REPLACE FUNCTION count_markers() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  sign integer := CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END;
BEGIN
  INSERT INTO marker_counts
  SELECT level, cell_x >> 13 - level, cell_y >> 13 - level,
         sign * sum(count), sign * sum(ids), sign * sum(x), sign * sum(y)
  FROM (
    SELECT (x >> 19)::int AS cell_x, (y >> 19)::int AS cell_y, count(*), sum(id) AS ids, sum(x) AS x, sum(y) AS y
    FROM (SELECT id, floor(marker_x(west, east) * 4294967296)::bigint AS x,
                 floor(marker_y(south, north) * 4294967296)::bigint AS y
          FROM changed
          WHERE (west = east AND south = north) OR marker_size(west, south, east, north) < 0.03 OFFSET 0) places
    GROUP BY 1, 2
  ) finest, unnest(ARRAY[7, 10, 13]) level
  GROUP BY 1, 2, 3;
  RETURN NULL;
END $$;
