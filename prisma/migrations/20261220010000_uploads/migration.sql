CREATE TYPE upload_kind AS ENUM ('TUS', 'CHUNKS', 'DROP');
CREATE TYPE api_token_access AS ENUM ('READ_ONLY', 'READ_WRITE');

-- Collation "C" lets the index serve a prefix.
ALTER TABLE files ADD COLUMN path text COLLATE "C" UNIQUE;
CREATE INDEX ON files (sha256);

CREATE TABLE uploads (
  id integer PRIMARY KEY DEFAULT nextval('node_ids'),
  kind upload_kind NOT NULL,
  owner_id integer NOT NULL REFERENCES users ON DELETE RESTRICT ON UPDATE CASCADE,
  key text NOT NULL,
  filename text,
  description text,
  path text,
  overwrite boolean NOT NULL DEFAULT false,
  size bigint NOT NULL,
  sha256 text,
  chunk_count integer,
  metadata json,
  received_bytes bigint NOT NULL DEFAULT 0,
  received_parts integer NOT NULL DEFAULT 0,
  completed_at timestamptz(3),
  file_ids integer[],
  part_digests text[],
  expires_at timestamptz(3) NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE UNIQUE INDEX uploads_key_idx ON uploads (owner_id, kind, key) WHERE kind <> 'DROP';
CREATE UNIQUE INDEX uploads_code_idx ON uploads (upper(key COLLATE "C"))
  WHERE kind = 'DROP' AND completed_at IS NULL;
CREATE INDEX uploads_unfinished_idx ON uploads (owner_id) WHERE completed_at IS NULL;

CREATE TABLE upload_parts (
  upload_id integer NOT NULL REFERENCES uploads ON DELETE RESTRICT ON UPDATE CASCADE,
  name text NOT NULL,
  blob_key text NOT NULL,
  size bigint NOT NULL,
  sha256 text NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY (upload_id, name)
);

-- Unlogged: a lease lasts seconds, and renewing it needs no sync to disk.
CREATE UNLOGGED TABLE upload_leases (
  upload_id integer PRIMARY KEY,
  holder text NOT NULL,
  is_wanted boolean NOT NULL DEFAULT false,
  ends_at timestamptz(3) NOT NULL
);

CREATE TABLE upload_usage (
  user_id integer PRIMARY KEY REFERENCES users ON DELETE CASCADE ON UPDATE CASCADE,
  day date NOT NULL,
  files integer NOT NULL,
  bytes bigint NOT NULL
);

CREATE TABLE api_tokens (
  id integer PRIMARY KEY DEFAULT nextval('node_ids'),
  user_id integer NOT NULL REFERENCES users ON DELETE CASCADE ON UPDATE CASCADE,
  name text NOT NULL,
  access api_token_access NOT NULL,
  digest text NOT NULL UNIQUE,
  expires_at timestamptz(3),
  last_used_at timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX ON api_tokens (user_id);
