import { expect, it } from 'vitest';
import { writeGeoJson } from '../../../src/geo/write/geojson.ts';
import { line } from '../shapes.ts';
import { AWKWARD_TEXT, written } from './markers.ts';

const featuresOf = async (...markers: object[]) =>
  JSON.parse(await written(writeGeoJson, ...markers)).features;

it('writes an empty collection', async () => {
  expect(JSON.parse(await written(writeGeoJson))).toEqual({
    type: 'FeatureCollection',
    features: [],
  });
});

it('writes empty fields too, and keeps identity out of the properties', async () => {
  const geometry = line('1 2 3, 4 5');
  const properties = { desc: 'kept', nested: { list: [1, null] } };
  const [, feature] = await featuresOf({}, { geometry, name: AWKWARD_TEXT, properties });
  expect(feature).toEqual({
    type: 'Feature',
    id: 'm1',
    geometry,
    properties: {
      name: AWKWARD_TEXT,
      category: null,
      description: null,
      marker_type: 'LINE',
      ...properties,
    },
    creator: 'alpha1',
    createdAt: '2026-01-02T03:04:05.000Z',
    updatedAt: '2026-02-03T04:05:06.000Z',
  });
});

it('sets aside properties that share a name with a field', async () => {
  const properties = { name: 'own', category: null, description: [1], marker_type: 7 };
  const [feature] = await featuresOf({ name: 'field', properties });
  expect(feature.shadowedProperties).toEqual(properties);
  expect(feature.properties).toEqual({
    name: 'field',
    category: null,
    description: null,
    marker_type: 'POINT',
  });
});

it('treats __proto__ as any other key', async () => {
  const text = await written(writeGeoJson, { properties: JSON.parse('{"__proto__":{"a":1}}') });
  expect(text).toContain('"__proto__":{"a":1}');
});
