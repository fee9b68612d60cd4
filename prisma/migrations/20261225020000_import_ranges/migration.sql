-- An import draws its id just before its markers draw theirs. Its last marker's id then closes a
-- range of the primary key, which serves in place of an index that slowed every import.
ALTER TABLE imports ADD last_marker_id integer;

-- Markers in the trash can come back, so they count too.
UPDATE imports SET last_marker_id = found.id
FROM (
  SELECT import_id, max(id) AS id FROM (
    SELECT import_id, id FROM markers
    UNION ALL
    SELECT (state->>'import_id')::int, node_id FROM revisions
  ) versions WHERE import_id IS NOT NULL GROUP BY import_id
) found WHERE found.import_id = imports.id;

-- The planner calls a stable function, so it knows the size of the range. A subquery would hide it.
CREATE FUNCTION import_end(import_id integer) RETURNS integer STABLE PARALLEL SAFE
  RETURN (SELECT coalesce(last_marker_id, 2147483647) FROM imports WHERE id = import_id);

DROP INDEX markers_import_idx;
