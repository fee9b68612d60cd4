CREATE TABLE base_map (
  id boolean PRIMARY KEY DEFAULT true CHECK (id),
  tile_url text,
  file_id integer REFERENCES files ON DELETE SET NULL ON UPDATE CASCADE,
  attribution text,
  max_zoom integer
);

-- Tells at once whether a marker tile is still fresh.
CREATE INDEX changes_markers_idx ON changes (position) WHERE node_type = 'Marker';
