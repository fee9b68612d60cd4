import type { SimpleGeometry } from './geometry.ts';
import { Origin } from './origin.ts';
import { forEachEdge, type LngLat, partsOf, polygonHolds, wrapLongitude } from './paths.ts';

export interface Place {
  lat: number;
  lng: number;
}

/** The geodesic distance to a geometry's nearest point, to the millimetre. Inside a polygon it is 0. */
export function distanceMeters(from: Place, geometry: SimpleGeometry): number {
  return distancesFrom(from)(geometry);
}

/** The same for many geometries. */
export function distancesFrom({ lng, lat }: Place): (geometry: SimpleGeometry) => number {
  const from: LngLat = [wrapLongitude(lng), lat];
  const origin = new Origin(from[0], lat);
  return (geometry) => {
    const meters =
      geometry.type === 'Point'
        ? origin.distanceTo(...(geometry.coordinates as [number, number]))
        : distanceToParts(origin, from, geometry);
    return Math.round(meters * 1000) / 1000;
  };
}

function distanceToParts(origin: Origin, from: LngLat, geometry: SimpleGeometry): number {
  const { points, lines, polygons } = partsOf(geometry);
  if (polygons.some((rings) => polygonHolds(rings, from))) return 0;

  const paths = lines.concat(polygons.flat());
  // Starting from the vertex with the shortest chord lets the chord rule out nearly all the rest.
  let [nearest, shortest] = [from, Infinity];
  for (const path of [points, ...paths]) {
    for (const vertex of path) {
      const chord = origin.chordTo(vertex[0], vertex[1]);
      if (chord < shortest) [nearest, shortest] = [vertex, chord];
    }
  }
  let best = origin.distanceTo(nearest[0], nearest[1]);
  for (const point of points) {
    if (point !== nearest && origin.chordTo(point[0], point[1]) < best)
      best = Math.min(best, origin.distanceTo(point[0], point[1]));
  }
  for (const path of paths) {
    forEachEdge(path, (...edge) => {
      best = origin.distanceToEdge(edge, best);
    });
  }
  return best;
}
