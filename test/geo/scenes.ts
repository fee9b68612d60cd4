import fc from 'fast-check';
import type { Bounds } from '../../src/geo/bounds.ts';
import { validateGeometry, type SimpleGeometry } from '../../src/geo/geometry.ts';

/** A random geometry with a box and a point about as far from it as it is large. */
export interface Scene {
  geometry: SimpleGeometry;
  /** The same shape on a flat map: longitudes run past ±180, polar rings are closed at the pole. */
  flat: { type: string; coordinates: unknown };
  box: Bounds;
  flatBox: Bounds;
  centre: { lng: number; lat: number };
}

const round = (degrees: number) => Number(degrees.toFixed(5));
const wrap = (lng: number) => round(lng - 360 * Math.round(lng / 360));
const clampLat = (lat: number) => round(Math.max(-89.999, Math.min(89.999, lat)));
const wrapAll = (part: any): any =>
  typeof part[0] === 'number' ? [wrap(part[0]), part[1]] : part.map(wrapAll);

/** A third are at the antimeridian and a third near a pole. Sizes run from 100 m to 7,000 km. */
export function randomScenes(count: number, seed: number): Scene[] {
  const draws = fc.array(fc.noBias(fc.nat(1e9)), { minLength: 100, maxLength: 100 });
  return fc.sample(draws, { numRuns: count, seed }).map((numbers) => {
    return sceneFrom((low, high) => low + ((high - low) * numbers.pop()!) / (1e9 + 1));
  });
}

function sceneFrom(between: (low: number, high: number) => number): Scene {
  const pick = <T>(...options: T[]) => options[Math.floor(between(0, options.length))]!;
  const size = 10 ** between(-3, 1.5);
  const region = pick('anywhere', 'antimeridian', 'polar');
  const pole = pick(90, -90);
  const width = region === 'polar' ? between(1, 80) : size;
  const lng = region === 'antimeridian' ? 180 + between(-size, size) : between(-180, 180);
  const lat =
    region === 'polar'
      ? pole - Math.sign(pole) * size * between(1, 2)
      : between(-88 + size, 88 - size);

  const near = (spread = 1) => [
    round(lng + between(-width, width) * spread),
    clampLat(lat + between(-size, size) * spread),
  ];
  const line = () => Array.from({ length: pick(2, 3, 4) }, () => near());
  const ring = (inner: number, outer: number, offset = 0) => {
    const corners = [0, 1, 2, 3, 4].map((corner) => {
      const angle = ((corner + between(0, 0.3)) * 2 * Math.PI) / 5;
      const reach = between(inner, outer);
      return [
        round(lng + width * (offset + reach * Math.cos(angle))),
        clampLat(lat + size * reach * Math.sin(angle)),
      ];
    });
    if (pick(true, false)) corners.reverse();
    return [...corners, corners[0]!];
  };

  let flat: Scene['flat'] = pick<() => Scene['flat']>(
    () => ({ type: 'Point', coordinates: near() }),
    () => ({ type: 'MultiPoint', coordinates: line() }),
    () => ({ type: 'LineString', coordinates: line() }),
    () => ({ type: 'MultiLineString', coordinates: [line(), line()] }),
    () => ({ type: 'Polygon', coordinates: [ring(0.3, 1)] }),
    () => ({ type: 'Polygon', coordinates: [ring(0.9, 1), ring(0.4, 0.55)] }),
    () => ({ type: 'MultiPolygon', coordinates: [[ring(0.2, 0.5, -0.6)], [ring(0.2, 0.5, 0.6)]] }),
  )();
  let geometry = { type: flat.type, coordinates: wrapAll(flat.coordinates) };

  if (region === 'polar' && between(0, 1) < 0.25) {
    const way = pick(360, -360);
    const rim = [0, 1, 2, 3, 4].map((corner) => [round(lng + (way * corner) / 5), near()[1]!]);
    const [start, startLat] = rim[0] as [number, number];
    const closure = [
      [start + way, startLat],
      [start + way, pole],
      [start, pole],
    ];
    flat = { type: 'Polygon', coordinates: [[...rim, ...closure, rim[0]]] };
    geometry = { type: 'Polygon', coordinates: [wrapAll([...rim, rim[0]])] };
  }

  const [west, south] = near(pick(0.4, 1.2)) as [number, number];
  const scale = pick(0.1, 1);
  const east = round(west + width * between(0.05, scale));
  const north = clampLat(south + size * between(0.05, scale));
  const [centreLng, centreLat] = near(pick(0.4, 2, 6)) as [number, number];
  return {
    geometry: validateGeometry(geometry),
    flat,
    box: { west: wrap(west), south, east: wrap(east), north },
    flatBox: { west, south, east, north },
    centre: { lng: wrap(centreLng), lat: centreLat },
  };
}
