import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { kindOf, MAX_VERTICES, validateGeometry } from '../../src/geo/geometry.ts';
import { WaymarkError } from '../../src/platform/errors.ts';
import { line, path, point, polygon, WORLD } from './shapes.ts';

function repaired(value: unknown) {
  const warnings: string[] = [];
  const geometry = validateGeometry(value, { onRepair: (warning) => warnings.push(warning) });
  return { geometry, warnings };
}

describe('validateGeometry', () => {
  it.each([
    ['a point with elevation', point(11.39331234567891, 47.2692, 574.5), 'POINT'],
    ['points', { type: 'MultiPoint', coordinates: path('180 90, -180 -90') }, 'POINT'],
    ['a line with some elevation', line('1 2 3, 4 5'), 'LINE'],
    ['lines', { type: 'MultiLineString', coordinates: [path('1 2, 3 4')] }, 'LINE'],
    ['a clockwise ring', polygon('0 0, 0 1, 1 1, 0 0'), 'POLYGON'],
    ['a ring that crosses itself', polygon('0 0, 1 1, 1 0, 0 1, 0 0'), 'POLYGON'],
    ['polygons', { type: 'MultiPolygon', coordinates: [WORLD.coordinates] }, 'POLYGON'],
  ])('keeps %s, without other members', (_, geometry, kind) => {
    const result = repaired({ ...geometry, bbox: [0, 0, 0, 0] });
    expect(result).toEqual({ geometry, warnings: [] });
    expect(kindOf(result.geometry)).toBe(kind);
  });

  it.each([
    [null, 'must be an object with "type" and "coordinates", not null'],
    [{ type: 'point', coordinates: [1, 2] }, 'MultiPolygon, not "point"'],
    [{ type: 'Feature' }, 'Send its "geometry" member'],
    [{ type: 'GeometryCollection', geometries: [] }, 'one by one'],
    [{ type: 'Point' }, 'coordinates must be a position, [longitude, latitude], not nothing'],
    [point(), 'not an empty list'],
    [{ type: 'Point', coordinates: ['1', 2] }, 'a number as its longitude, not "1"'],
    [point(1, NaN), 'a number as its latitude, not NaN'],
    [{ type: 'Point', coordinates: [1, 2, null] }, 'a number as its elevation, not null'],
    [
      point(37.7, -122.4),
      'latitude -122.4, outside -90 to 90. Latitude and longitude look swapped',
    ],
    [point(681031, 5237858), 'projected coordinates'],
    [line('1 2, 180.001 2'), 'coordinates[1] has longitude 180.001'],
    [line('1 2'), 'a line needs at least 2'],
    [{ type: 'LineString', coordinates: [1, 2] }, 'coordinates[0] must be a position'],
    [{ type: 'MultiPolygon', coordinates: [] }, 'coordinates is empty'],
    [{ type: 'MultiPolygon', coordinates: [WORLD.coordinates, []] }, 'coordinates[1] is empty'],
    [polygon('0 0, 1 1, 0 0'), 'coordinates[0] has too few positions'],
    [polygon('0 0, 9 0, 9 9, 0 0', '1 1, 2 1, 2 2'), 'coordinates[1] is an open ring'],
    [polygon('0 0, 9 0, 9 9, 0 0', '1 1, 2 1, 2 92, 1 1'), 'coordinates[1][2] has latitude 92'],
  ])('refuses %j', (value, reason) => {
    expect(() => validateGeometry(value)).toThrow(
      expect.objectContaining({ code: 'BAD_USER_INPUT', message: expect.stringContaining(reason) }),
    );
  });

  it('closes open rings when repairs are allowed, warning once and sparing its input', () => {
    const open = polygon('0 0 5, 9 0, 9 9', '2 1, 3 1, 3 2');
    expect(repaired(open)).toEqual({
      geometry: polygon('0 0 5, 9 0, 9 9, 0 0 5', '2 1, 3 1, 3 2, 2 1'),
      warnings: [expect.stringContaining('closed')],
    });
    expect(open.coordinates[0]).toHaveLength(3);
  });

  it('drops a fourth ordinate, and as a repair a null elevation', () => {
    expect(validateGeometry(point(1, 2, 3, 4))).toEqual(point(1, 2, 3));
    expect(repaired({ type: 'Point', coordinates: [1, 2, null, 4] })).toEqual({
      geometry: point(1, 2),
      warnings: [expect.stringContaining('after the elevation'), expect.stringContaining('null')],
    });
  });

  it('clamps rounding errors', () => {
    expect(validateGeometry(point(180.00000000000014, -90.0000001))).toEqual(point(180, -90));
  });

  it('limits the vertices of all parts together', () => {
    const half = Array(MAX_VERTICES / 2).fill([1, 2]);
    const lines = (...coordinates: unknown[]) => ({ type: 'MultiLineString', coordinates });
    expect(validateGeometry(lines(half, half)).coordinates[1]).toHaveLength(half.length);
    expect(() => validateGeometry(lines(half, half, path('1 2, 3 4')))).toThrow('1,000,000');
  });

  it('answers any JSON with a valid geometry or a coded error', () => {
    const type = fc.constantFrom('Point', 'MultiPoint', 'LineString', 'Polygon', 'MultiPolygon');
    const coordinates = fc.oneof(fc.jsonValue(), fc.array(fc.array(fc.nat(99))));
    const property = fc.property(fc.record({ type, coordinates }), (value) => {
      try {
        const { geometry } = repaired(value);
        expect(validateGeometry(geometry)).toEqual(geometry);
      } catch (error) {
        expect(error).toBeInstanceOf(WaymarkError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
