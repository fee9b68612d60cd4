import {
  Geodesic,
  GREATEST_RADIUS,
  heightOnAxis,
  meridianRadius,
  parallelRadius,
  RADIANS,
  WGS84,
  widestParallel,
} from './ellipsoid.ts';

/** The distance to an edge is found to within this many metres. */
export const PRECISION = 1e-4;

/** Along a piece of an edge up to this many degrees long, the distance has at most one minimum. */
const NEARLY_STRAIGHT = 0.5;

/** Up to this many metres, an arc over the chord is within 0.02 mm of the geodesic, and far cheaper. */
const SHORT_CHORD = 10_000;

/** A place with its distance from the origin. `azimuth` is the direction in which that grows. */
interface Sample {
  lng: number;
  lat: number;
  distance: number;
  azimuth: number;
}

/** A point from which geodesic distances on the WGS 84 ellipsoid are measured, in metres. */
export class Origin {
  readonly #lng: number;
  readonly #lat: number;
  readonly #fromAxis: number;
  readonly #onAxis: number;

  constructor(lng: number, lat: number) {
    this.#lng = lng;
    this.#lat = lat;
    this.#fromAxis = parallelRadius(lat);
    this.#onAxis = heightOnAxis(lat);
  }

  /** The distance straight through the Earth. It is a cheap lower bound for the geodesic. */
  chordTo(lng: number, lat: number): number {
    const fromAxis = parallelRadius(lat);
    const turn = (lng - this.#lng) * RADIANS;
    const x = fromAxis * Math.cos(turn) - this.#fromAxis;
    const y = fromAxis * Math.sin(turn);
    const z = heightOnAxis(lat) - this.#onAxis;
    return Math.sqrt(x * x + y * y + z * z);
  }

  /** Unlike `distanceTo`, it is exactly 0 between two names for one place, as at a pole. */
  geodesicTo(lng: number, lat: number): number {
    return this.#sample(lng, lat).distance;
  }

  distanceTo(lng: number, lat: number): number {
    const chord = this.chordTo(lng, lat);
    if (chord > SHORT_CHORD) return this.geodesicTo(lng, lat);
    return chord + (chord * chord * chord) / (24 * WGS84.a * WGS84.a);
  }

  /**
   * The distance to an edge's nearest point, or `limit` if that is less. The search stops early
   * at any point that is no further away than `enough`.
   */
  distanceToEdge(
    [lng1, lat1, lng2, lat2]: [number, number, number, number],
    limit: number,
    enough = 0,
  ): number {
    if (this.chordTo(lng1, lat1) - greatestLength(lng2 - lng1, lat1, lat2) >= limit) return limit;
    return this.#bisect(this.#sample(lng1, lat1), this.#sample(lng2, lat2), limit, enough);
  }

  /** Halves the edge until no piece is left that could come nearer than the best point so far. */
  #bisect(start: Sample, end: Sample, limit: number, enough: number): number {
    const best = Math.min(limit, start.distance, end.distance);
    if (best <= enough) return best;
    const eastward = end.lng - start.lng;
    const northward = end.lat - start.lat;
    if (lowerBound(start, end) >= best - PRECISION) return best;
    const mayComeNearer =
      Math.hypot(eastward, northward) <= NEARLY_STRAIGHT
        ? hasMinimumBetween(start, end)
        : this.#lowerBoundOfBox(start, end) < best - PRECISION;
    if (!mayComeNearer) return best;
    const middle = this.#sample(start.lng + eastward / 2, start.lat + northward / 2);
    const [nearer, further] = start.distance <= end.distance ? [start, end] : [end, start];
    return this.#bisect(middle, further, this.#bisect(nearer, middle, best, enough), enough);
  }

  /**
   * No point of the box around an edge is nearer than this. Without it, an edge that circles a
   * pole at a nearly constant distance would be cut into hundreds of pieces.
   */
  #lowerBoundOfBox(start: Sample, end: Sample): number {
    const middle = (start.lng + end.lng) / 2;
    const reach = Math.abs(end.lng - start.lng) / 2;
    const offset = this.#lng - middle - 360 * Math.round((this.#lng - middle) / 360);
    // At every latitude, the meridian that is nearest in longitude is also nearest in distance.
    const lng = middle + Math.max(-reach, Math.min(reach, offset));
    const [one, other] = [this.#sample(lng, start.lat), this.#sample(lng, end.lat)];
    return hasMinimumBetween(one, other)
      ? lowerBound(one, other)
      : Math.min(one.distance, other.distance);
  }

  #sample(lng: number, lat: number): Sample {
    const outputs = Geodesic.DISTANCE | Geodesic.AZIMUTH;
    const { s12 = NaN, azi2 = NaN } = WGS84.Inverse(this.#lat, this.#lng, lat, lng, outputs);
    return { lng, lat, distance: s12, azimuth: azi2 * RADIANS };
  }
}

/** An upper bound for the length of an edge that is straight in longitude and latitude. */
function greatestLength(eastward: number, lat1: number, lat2: number): number {
  const across = eastward * widestParallel(lat1, lat2);
  return Math.hypot(across, (lat2 - lat1) * GREATEST_RADIUS) * RADIANS;
}

/** By the triangle inequality, no point between two samples is nearer than this. */
function lowerBound(start: Sample, end: Sample): number {
  const length = greatestLength(end.lng - start.lng, start.lat, end.lat);
  return (start.distance + end.distance - length) / 2;
}

/** Whether the distance falls as the edge leaves its start, and rises as it reaches its end. */
function hasMinimumBetween(start: Sample, end: Sample): boolean {
  const slopeAt = ({ lat, azimuth }: Sample): number =>
    Math.sin(azimuth) * (end.lng - start.lng) * parallelRadius(lat) +
    Math.cos(azimuth) * (end.lat - start.lat) * meridianRadius(lat);
  return slopeAt(start) < 0 && slopeAt(end) > 0;
}
