-- Only a page of the past searches revisions, so a write leaves their indexing to a job, which sets
-- `is_indexed`. Until then they are found through the first index.
ALTER TABLE revisions ADD is_indexed boolean NOT NULL DEFAULT false;
CREATE INDEX revisions_unindexed_idx ON revisions (node_id) WHERE NOT is_indexed;

DROP INDEX revisions_valid_to_idx, revisions_updated_idx, revisions_name_idx, revisions_bounds_idx;
CREATE INDEX revisions_valid_to_idx ON revisions (valid_to) WHERE is_indexed;
CREATE INDEX revisions_updated_idx ON revisions (updated_at, node_id) WHERE is_indexed;
CREATE INDEX revisions_name_idx ON revisions ((state->>'name_key') COLLATE "C", node_id) WHERE is_indexed;
CREATE INDEX revisions_bounds_idx ON revisions USING gist (box(
  point((state->>'west')::float8, (state->>'south')::float8),
  point((state->>'east')::float8, (state->>'north')::float8))) WHERE is_indexed;
CREATE INDEX revisions_search_idx ON revisions
  USING gin (array_to_tsvector(string_to_array((state->>'search_words') COLLATE "C", ' ')))
  WITH (gin_pending_list_limit = 256) WHERE is_indexed;

-- The parts of a revision's tags, and the values that a filter can ask for. A match is only a
-- candidate: `#a:x` and `#b:y` have the same parts as `#a:y` and `#b:x`.
CREATE FUNCTION revision_terms(state jsonb) RETURNS text[] IMMUTABLE PARALLEL SAFE
  RETURN string_to_array(translate(state->>'tags', ':{}"', ','), ',') || ARRAY[
    'type=' || (state->>'type'), 'category=' || (state->>'category'),
    'creator_id=' || (state->>'creator_id'), 'import_id=' || (state->>'import_id')];
CREATE INDEX revisions_terms_idx ON revisions USING gin (revision_terms(state))
  WITH (gin_pending_list_limit = 256) WHERE is_indexed;
-- The planner takes no statistics from a partial index.
CREATE STATISTICS revisions_terms ON (revision_terms(state)) FROM revisions;
