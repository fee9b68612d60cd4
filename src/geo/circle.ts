import { Box } from './box.ts';
import {
  Geodesic,
  GREATEST_RADIUS,
  heightOnAxis,
  LEAST_RADIUS,
  meridianRadius,
  parallelRadius,
  RADIANS,
  WGS84,
  widestParallel,
} from './ellipsoid.ts';

/** How finely, in metres, the nearest point of an edge is sought. */
const PRECISION = 1e-4;

/** A piece of an edge up to this many degrees long is straight enough to come nearest only once. */
const NEARLY_STRAIGHT = 0.5;

/** A place as seen from the centre. `azimuth` is the way in which the distance grows there. */
interface Sighting {
  lng: number;
  lat: number;
  distance: number;
  azimuth: number;
}

/** Everything within a geodesic distance of a point on the WGS 84 ellipsoid. */
export class Circle {
  /** Holds all of the circle. */
  readonly outerBox: Box;
  /** Lies wholly within the circle. */
  readonly innerBox: Box;
  readonly #lng: number;
  readonly #lat: number;
  readonly #radius: number;
  readonly #fromAxis: number;
  readonly #onAxis: number;

  constructor(lng: number, lat: number, radiusMeters: number) {
    this.#lng = lng;
    this.#lat = lat;
    this.#radius = radiusMeters;
    this.#fromAxis = parallelRadius(lat);
    this.#onAxis = heightOnAxis(lat);

    const reach = (radiusMeters + 10 * PRECISION) / RADIANS;
    const outerHeight = reach / LEAST_RADIUS;
    const narrowest = Math.abs(lat) + outerHeight;
    const outerWidth = narrowest >= 90 ? 360 : reach / parallelRadius(narrowest);
    this.outerBox = this.#boxAround(outerWidth, outerHeight);

    const side = (radiusMeters * Math.SQRT1_2) / RADIANS;
    const innerHeight = side / GREATEST_RADIUS;
    const innerWidth = side / widestParallel(lat - innerHeight, lat + innerHeight);
    this.innerBox = this.#boxAround(innerWidth, innerHeight);
  }

  holdsPoint(lng: number, lat: number): boolean {
    if (!this.outerBox.holdsPoint(lng, lat)) return false;
    // The chord settles all but a thin rim, at a fraction of the cost of a geodesic.
    const chord = this.#chordTo(lng, lat);
    if (chord > this.#radius + PRECISION) return false;
    if (chord < LEAST_RADIUS) {
      const longestArc = 2 * LEAST_RADIUS * Math.asin(chord / (2 * LEAST_RADIUS));
      if (longestArc < this.#radius - PRECISION) return true;
    }
    return this.#sight(lng, lat).distance <= this.#radius;
  }

  meetsEdge(lng1: number, lat1: number, lng2: number, lat2: number): boolean {
    if (!this.outerBox.meetsEdge(lng1, lat1, lng2, lat2)) return false;
    const leastDistance = this.#chordTo(lng1, lat1) - greatestLength(lng2 - lng1, lat1, lat2);
    if (leastDistance > this.#radius + PRECISION) return false;
    return this.#reaches(this.#sight(lng1, lat1), this.#sight(lng2, lat2));
  }

  /** Halves the edge until a point is inside, or no piece is left that could come near enough. */
  #reaches(start: Sighting, end: Sighting): boolean {
    if (Math.min(start.distance, end.distance) <= this.#radius) return true;
    const eastward = end.lng - start.lng;
    const northward = end.lat - start.lat;
    const length = greatestLength(eastward, start.lat, end.lat);
    if ((start.distance + end.distance - length) / 2 > this.#radius + PRECISION) return false;
    if (length < PRECISION) return true;
    if (Math.hypot(eastward, northward) <= NEARLY_STRAIGHT) {
      const passesBy = slope(start, eastward, northward) < 0 && slope(end, eastward, northward) > 0;
      if (!passesBy) return false;
    }
    const middle = this.#sight(start.lng + eastward / 2, start.lat + northward / 2);
    return this.#reaches(start, middle) || this.#reaches(middle, end);
  }

  #sight(lng: number, lat: number): Sighting {
    const outputs = Geodesic.DISTANCE | Geodesic.AZIMUTH;
    const { s12 = NaN, azi2 = NaN } = WGS84.Inverse(this.#lat, this.#lng, lat, lng, outputs);
    return { lng, lat, distance: s12, azimuth: azi2 * RADIANS };
  }

  /** The distance straight through the Earth, which no path on its surface undercuts. */
  #chordTo(lng: number, lat: number): number {
    const fromAxis = parallelRadius(lat);
    const turn = (lng - this.#lng) * RADIANS;
    const x = fromAxis * Math.cos(turn) - this.#fromAxis;
    const y = fromAxis * Math.sin(turn);
    const z = heightOnAxis(lat) - this.#onAxis;
    return Math.sqrt(x * x + y * y + z * z);
  }

  #boxAround(halfWidth: number, halfHeight: number): Box {
    return new Box({
      west: this.#lng - halfWidth,
      south: this.#lat - halfHeight,
      east: this.#lng + halfWidth,
      north: this.#lat + halfHeight,
    });
  }
}

/** No less than the length in metres of an edge that is straight in longitude and latitude. */
function greatestLength(eastward: number, lat1: number, lat2: number): number {
  const across = eastward * widestParallel(lat1, lat2);
  return Math.hypot(across, (lat2 - lat1) * GREATEST_RADIUS) * RADIANS;
}

/** Negative where moving along the edge brings one nearer to the centre. */
function slope({ lat, azimuth }: Sighting, eastward: number, northward: number): number {
  return (
    Math.sin(azimuth) * eastward * parallelRadius(lat) +
    Math.cos(azimuth) * northward * meridianRadius(lat)
  );
}
