import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bboxOf, boundsOf } from '../../src/geo/bounds.ts';
import { ANTARCTICA, ARCTIC, line, path, point, polygon, rectangle, WORLD } from './shapes.ts';

describe('boundsOf', () => {
  it.each([
    ['a point', point(11, 47, 600), [11, 47, 11, 47]],
    ['a line', line('3 -1, 1 2, 2 5'), [1, -1, 3, 5]],
    ['an edge of exactly 180°', line('-90 0, 90 0'), [-90, 0, 90, 0]],
    ['an eastward crossing', line('179 0, -178 1'), [179, 0, 182, 1]],
    ['a westward crossing', line('-178 0, 179 1'), [179, 0, 182, 1]],
    ['a line that ends on the seam', line('170 0, -180 0'), [170, 0, 180, 0]],
    ['a line that starts on the seam', line('180 0, -170 0'), [-180, 0, -170, 0]],
    ['a line more than once round', line('0 0, 120 0, -120 0, 10 0'), [-180, 0, 180, 0]],
    ['a crossing polygon', polygon(rectangle(170, -5, -170, 5)), [170, -5, 190, 5]],
    ['the world', WORLD, [-180, -90, 180, 90]],
    ['Antarctica', ANTARCTICA, [-180, -90, 180, -64]],
    ['a ring round the North Pole', ARCTIC, [-180, 80, 180, 90]],
    ['one round the South', polygon('0 -80, -120 -70, 120 -80, 0 -80'), [-180, -90, 180, -70]],
  ])('of %s', (_, geometry, [west, south, east, north]) => {
    expect(boundsOf(geometry)).toEqual({ west, south, east, north });
  });

  it('is the narrowest box round any points, within half the world or not', () => {
    const spread = fc
      .tuple(fc.integer({ min: -179, max: 0 }), fc.integer({ min: 0, max: 179 }))
      .chain(([min, max]) => fc.array(fc.integer({ min, max }), { minLength: 1 }));
    const property = fc.property(spread, (lngs) => {
      const widthFrom = (west: number) => Math.max(...lngs.map((lng) => (lng - west + 360) % 360));
      const coordinates = lngs.map((lng) => [lng, 0] as [number, number]);
      const { west, east } = boundsOf({ type: 'MultiPoint', coordinates });
      expect([east - west, widthFrom(west)]).toEqual(
        Array(2).fill(Math.min(...lngs.map(widthFrom))),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500, examples: [[[-90, 90]], [[-91, 90]]] });
  });

  it('joins parts that were cut at the antimeridian', () => {
    const coordinates = [path('178 0, 180 1'), path('-180 1, -179 2')];
    expect(boundsOf({ type: 'MultiLineString', coordinates })).toMatchObject({
      west: 178,
      east: 181,
    });
  });
});

describe('bboxOf', () => {
  it('is null around nothing', () => {
    expect(bboxOf([])).toBeNull();
    expect(bboxOf([{ type: 'GeometryCollection', geometries: [] }])).toBeNull();
  });

  it('looks into collections', () => {
    const collection = { type: 'GeometryCollection' as const, geometries: [line('3 4, 5 6')] };
    expect(bboxOf([point(1, 2), collection])).toEqual([1, 2, 5, 6]);
  });

  it('crosses the antimeridian with the very numbers it was given', () => {
    expect(bboxOf([line('179.9 -16.8, -179.9 -16.7')])).toEqual([179.9, -16.8, -179.9, -16.7]);
    expect(bboxOf([point(177.4, -17), point(-178.8, -18)])).toEqual([177.4, -18, -178.8, -17]);
  });

  it('gives world-wide data an ordinary box, even where a crossing one is narrower', () => {
    const places = [-175, -123, -74, 0, 77, 140, 179].map((lng) => point(lng, 0));
    expect(bboxOf(places)).toEqual([-175, 0, 179, 0]);
    expect(bboxOf([...places, line('179 0, -179 0')])).toEqual([-180, 0, 180, 0]);
  });
});
