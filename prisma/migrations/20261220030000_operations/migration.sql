CREATE TABLE server_profile (
  is_only_row boolean PRIMARY KEY DEFAULT true CHECK (is_only_row),
  name text NOT NULL DEFAULT 'Waymark',
  banner text
);
INSERT INTO server_profile DEFAULT VALUES;

-- A blob is removed only once its row here has been condemned. While a backup holds the advisory
-- lock (1466001739, 1), that update finds nothing to do, and a later sweep removes the blob.
CREATE FUNCTION spare_blobs_during_backup() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (
    SELECT FROM pg_locks
    WHERE locktype = 'advisory' AND classid = 1466001739 AND objid = 1 AND objsubid = 2
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
  ) THEN
    RETURN NULL;
  END IF;
  RETURN NEW;
END
$$;

CREATE TRIGGER spare_blobs_during_backup BEFORE UPDATE ON loose_blobs
FOR EACH ROW WHEN (NEW.touched_at = '-infinity') EXECUTE FUNCTION spare_blobs_during_backup();
