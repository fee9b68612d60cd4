-- One sequence for every kind of node: ids are short, unique across kinds, and in order of age.
CREATE SEQUENCE node_ids AS integer;

CREATE TYPE role AS ENUM ('OBSERVER', 'OPERATOR', 'ADMIN');
CREATE TYPE marker_type AS ENUM ('POINT', 'LINE', 'POLYGON');
CREATE TYPE overlay_type AS ENUM ('VECTOR', 'IMAGE');
CREATE TYPE change_kind AS ENUM ('CREATED', 'UPDATED', 'DELETED');

CREATE TABLE users (
  id integer PRIMARY KEY DEFAULT nextval('node_ids'),
  callsign text NOT NULL,
  callsign_key text COLLATE "C" UNIQUE,
  password_hash text,
  role role NOT NULL,
  session_key text NOT NULL,
  registration_key text,
  deactivated_at timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
-- The development user is the one without a callsign key.
CREATE UNIQUE INDEX users_one_development_user ON users ((true)) WHERE callsign_key IS NULL;

CREATE TABLE invites (
  code text PRIMARY KEY,
  role role NOT NULL,
  expires_at timestamptz(3) NOT NULL,
  creator_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE files (
  id integer PRIMARY KEY DEFAULT nextval('node_ids'),
  filename text NOT NULL,
  mime_type text NOT NULL,
  size bigint NOT NULL,
  sha256 text NOT NULL,
  blob_key text NOT NULL UNIQUE,
  description text,
  image_width integer,
  image_height integer,
  location json,
  taken_at timestamptz(3),
  uploader_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  updated_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX ON files (uploader_id, id);

CREATE TABLE file_readings (
  file_id integer PRIMARY KEY REFERENCES files ON DELETE CASCADE ON UPDATE CASCADE,
  blob_key text NOT NULL,
  outcome json NOT NULL
);

CREATE TABLE loose_blobs (
  key text PRIMARY KEY,
  node_id text NOT NULL,
  touched_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

-- json, not jsonb: properties keep the order and spelling they were given in.
CREATE TABLE markers (
  id integer PRIMARY KEY DEFAULT nextval('node_ids'),
  type marker_type NOT NULL,
  geometry json NOT NULL,
  west double precision NOT NULL,
  south double precision NOT NULL,
  east double precision NOT NULL,
  north double precision NOT NULL,
  name text,
  category text,
  description text,
  properties json NOT NULL,
  version integer NOT NULL DEFAULT 1,
  creator_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  updated_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX markers_bounds_idx ON markers USING gist (box(point(west, south), point(east, north)));
CREATE INDEX markers_category_idx ON markers (category, id) WHERE category IS NOT NULL;
CREATE INDEX markers_shapes_idx ON markers (type, id) WHERE type <> 'POINT';

CREATE TABLE attachments (
  marker_id integer NOT NULL REFERENCES markers ON DELETE CASCADE ON UPDATE CASCADE,
  file_id integer NOT NULL REFERENCES files ON DELETE CASCADE ON UPDATE CASCADE,
  ordinal integer NOT NULL,
  PRIMARY KEY (marker_id, file_id)
);
CREATE INDEX ON attachments (file_id);

CREATE TABLE overlays (
  id integer PRIMARY KEY DEFAULT nextval('node_ids'),
  type overlay_type NOT NULL,
  name text NOT NULL,
  file_id integer NOT NULL REFERENCES files ON DELETE RESTRICT ON UPDATE CASCADE,
  image_path text,
  bbox double precision[],
  color text,
  opacity double precision NOT NULL,
  line_width double precision,
  corners json,
  creator_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  updated_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX ON overlays (file_id);

-- Collation "C" gives the same order on every server, and lets an index serve a prefix.
CREATE TABLE tags (
  key text COLLATE "C" PRIMARY KEY,
  display_name text NOT NULL,
  count integer NOT NULL
);

CREATE TABLE taggings (
  node_id integer NOT NULL,
  node_type text NOT NULL,
  key text COLLATE "C" NOT NULL,
  root text COLLATE "C" NOT NULL,
  ordinal integer NOT NULL,
  PRIMARY KEY (node_id, key)
);
CREATE INDEX ON taggings (root, node_id);
CREATE INDEX taggings_labelled_idx ON taggings (key, node_id) WHERE key <> root;

-- A row stands for `span` changes, to consecutive ids, that end at `position` and `node_id`.
CREATE TABLE changes (
  position bigint PRIMARY KEY,
  span integer NOT NULL DEFAULT 1,
  kind change_kind NOT NULL,
  node_type text NOT NULL,
  node_id integer NOT NULL,
  previous json,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX changes_history_idx ON changes (node_id, position) WHERE previous IS NOT NULL;

CREATE TABLE change_head (
  log_id text PRIMARY KEY,
  position bigint NOT NULL
);
INSERT INTO change_head VALUES (left(md5(gen_random_uuid()::text), 12), 0);

CREATE TABLE idempotency_keys (
  user_id integer NOT NULL,
  operation text NOT NULL,
  key text NOT NULL,
  result json,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY (user_id, operation, key)
);

-- Unlogged: counting a request needs no sync to disk, and a crash may forget the counts.
CREATE UNLOGGED TABLE rate_limits (
  key text PRIMARY KEY,
  used integer NOT NULL,
  resets_at timestamptz(3) NOT NULL
);

CREATE TABLE secrets (
  name text PRIMARY KEY,
  value text NOT NULL
);

CREATE TABLE job_runs (
  name text PRIMARY KEY,
  ran_at timestamptz(3) NOT NULL
);
