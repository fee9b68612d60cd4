import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { circleArea } from '../../src/geo/area-filter.ts';
import { distanceMeters } from '../../src/geo/distance.ts';
import { WGS84 } from '../../src/geo/ellipsoid.ts';
import type { SimpleGeometry } from '../../src/geo/geometry.ts';
import { Origin } from '../../src/geo/origin.ts';
import { ANSWERS_FILE, type Answer } from './postgis-answers.ts';
import { ARCTIC, line, path, point, polygon, rectangle } from './shapes.ts';

it.each([
  ['a point', [0, 0], point(1, 0), 111_319.491],
  ['the nearer point', [0, 0], { type: 'MultiPoint', coordinates: path('1 0, 0 1') }, 110_574.389],
  ['a point over the antimeridian', [179.5, 0], point(-179.5, 0), 111_319.491],
  ['a point over the pole', [0, 89], point(180, 89), 223_387.73],
  ['the middle of a long edge', [3.3, 1], line('-80 0, 80 0'), 110_574.389],
  ['a line that it lies on', [1, 1], line('0 0, 3 3'), 0],
  ['a parallel from the pole', [0, 90], line('-180 89, 180 89'), 111_693.865],
  ['a polygon around it', [361, 1], polygon(rectangle(0, 0, 2, 2)), 0],
  ['a ring around the pole', [5, 90], ARCTIC, 0],
])('measures to %s', (_, [lng, lat], geometry, meters) => {
  expect(distanceMeters({ lng: lng!, lat: lat! }, geometry as SimpleGeometry)).toBe(meters);
});

it('gives the distances that PostGIS gave', () => {
  for (const text of readFileSync(ANSWERS_FILE, 'utf8').trim().split('\n')) {
    const { geometry, centre, distance }: Answer = JSON.parse(text);
    const error = Math.abs(distanceMeters(centre, geometry) - distance);
    expect(error, text).toBeLessThan(0.01 + distance * 1e-5);
  }
});

it.each([90, 89.9999])(
  'a line that circles the pole takes a few steps an edge from %d° N',
  (lat) => {
    const coordinates = Array.from({ length: 500 }, (_, index) => [
      ((index * 170) % 360) - 180,
      89,
    ]);
    const geometry: SimpleGeometry = { type: 'LineString', coordinates };
    const expected = distanceMeters({ lng: 5, lat }, point(5, 89));
    const geodesics = vi.spyOn(WGS84, 'Inverse');
    onTestFinished(() => geodesics.mockRestore());
    expect(distanceMeters({ lng: 5, lat }, geometry)).toBe(expected);
    expect(circleArea({ lng: 5, lat, radiusMeters: expected - 0.01 }).meets(geometry)).toBe(false);
    expect(geodesics.mock.calls.length).toBeLessThan(10 * coordinates.length);
  },
);

it('a short distance is within 0.02 mm of the geodesic, anywhere and in any direction', () => {
  const degrees = (max: number) =>
    fc.integer({ min: -max * 100, max: max * 100 }).map((n) => n / 100);
  fc.assert(
    fc.property(
      degrees(90),
      degrees(180),
      degrees(180),
      fc.nat(11_000),
      (lat, lng, azimuth, meters) => {
        const { lat2, lon2 } = WGS84.Direct(lat, lng, azimuth, meters);
        return Math.abs(new Origin(lng, lat).distanceTo(lon2!, lat2!) - meters) < 2e-5;
      },
    ),
    { seed: 1, numRuns: 5000 },
  );
});
