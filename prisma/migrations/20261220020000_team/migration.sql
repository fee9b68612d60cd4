-- A user is in one place at a time, so a fix that is sent twice is stored once.
CREATE TABLE positions (
  user_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  recorded_at timestamptz(3) NOT NULL,
  lat double precision NOT NULL,
  lng double precision NOT NULL,
  altitude double precision,
  accuracy double precision,
  heading double precision,
  speed double precision,
  PRIMARY KEY (user_id, recorded_at)
);
CREATE INDEX ON positions (recorded_at, user_id);

CREATE TABLE latest_positions (
  user_id integer PRIMARY KEY REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  recorded_at timestamptz(3) NOT NULL,
  lat double precision NOT NULL,
  lng double precision NOT NULL,
  altitude double precision,
  accuracy double precision,
  heading double precision,
  speed double precision,
  transaction_id bigint NOT NULL
);

CREATE TABLE presences (
  node_id text NOT NULL,
  user_id integer NOT NULL,
  connected_at timestamptz(3) NOT NULL,
  user_agent text,
  expires_at timestamptz(3) NOT NULL,
  PRIMARY KEY (node_id, user_id)
);

CREATE TABLE sightings (
  user_id integer PRIMARY KEY,
  seen_at timestamptz(3) NOT NULL
);

CREATE TYPE channel_type AS ENUM ('GENERAL', 'GROUP', 'DIRECT');

CREATE TABLE channels (
  id integer PRIMARY KEY DEFAULT nextval('node_ids'),
  type channel_type NOT NULL,
  name text,
  pair text UNIQUE,
  creator_id integer REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX channels_one_general ON channels (type) WHERE type = 'GENERAL';
INSERT INTO channels (type, name) VALUES ('GENERAL', 'General');

CREATE TABLE channel_members (
  channel_id integer NOT NULL REFERENCES channels ON DELETE CASCADE ON UPDATE CASCADE,
  user_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  PRIMARY KEY (channel_id, user_id)
);
CREATE INDEX ON channel_members (user_id, channel_id);

CREATE TABLE channel_reads (
  channel_id integer NOT NULL REFERENCES channels ON DELETE CASCADE ON UPDATE CASCADE,
  user_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  message_id integer NOT NULL,
  PRIMARY KEY (channel_id, user_id)
);

CREATE TABLE messages (
  id integer PRIMARY KEY DEFAULT nextval('node_ids'),
  channel_id integer NOT NULL REFERENCES channels ON DELETE RESTRICT ON UPDATE CASCADE,
  sender_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  content text NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON messages (channel_id, id);

CREATE TABLE message_attachments (
  message_id integer NOT NULL REFERENCES messages ON DELETE CASCADE ON UPDATE CASCADE,
  file_id integer NOT NULL REFERENCES files ON DELETE CASCADE ON UPDATE CASCADE,
  ordinal integer NOT NULL,
  PRIMARY KEY (message_id, file_id)
);
CREATE INDEX ON message_attachments (file_id);

-- A tag is counted for each type of node and each audience, so that a reader's count can leave
-- out features that are off and channels that are not theirs. The audience 0 is the whole team.
ALTER TABLE taggings ADD audience integer NOT NULL DEFAULT 0;
ALTER TABLE tags
  DROP CONSTRAINT tags_pkey,
  ADD node_type text,
  ADD audience integer NOT NULL DEFAULT 0,
  ADD since timestamptz NOT NULL DEFAULT clock_timestamp();
INSERT INTO tags (key, display_name, node_type, count)
SELECT key, display_name, taggings.node_type, count(*)
FROM taggings JOIN tags USING (key) GROUP BY 1, 2, 3;
DELETE FROM tags WHERE node_type IS NULL;
ALTER TABLE tags ADD PRIMARY KEY (key, node_type, audience);

CREATE TABLE tag_edits (
  node_id integer PRIMARY KEY,
  node_type text NOT NULL,
  edits json NOT NULL
);

-- Stands in for a foreign key, which can't point at three tables or lower a count.
CREATE FUNCTION forget_tags() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  gone record;
BEGIN
  DELETE FROM tag_edits WHERE node_id = OLD.id;
  FOR gone IN
    WITH removed AS (DELETE FROM taggings WHERE node_id = OLD.id RETURNING *)
    SELECT * FROM removed ORDER BY key
  LOOP
    UPDATE tags SET count = count - 1
    WHERE (key, node_type, audience) = (gone.key, gone.node_type, gone.audience);
    DELETE FROM tags
    WHERE (key, node_type, audience) = (gone.key, gone.node_type, gone.audience) AND count = 0;
  END LOOP;
  RETURN NULL;
END $$;
CREATE TRIGGER forget_tags AFTER DELETE ON files FOR EACH ROW EXECUTE FUNCTION forget_tags();
CREATE TRIGGER forget_tags AFTER DELETE ON markers FOR EACH ROW EXECUTE FUNCTION forget_tags();
CREATE TRIGGER forget_tags AFTER DELETE ON messages FOR EACH ROW EXECUTE FUNCTION forget_tags();
