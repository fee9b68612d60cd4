import { Box } from './box.ts';
import {
  GREATEST_RADIUS,
  LEAST_RADIUS,
  parallelRadius,
  RADIANS,
  widestParallel,
} from './ellipsoid.ts';
import { Origin, PRECISION } from './origin.ts';

/** Everything within a geodesic distance of a point on the WGS 84 ellipsoid. */
export class Circle {
  /** A box that holds the whole circle. */
  readonly outerBox: Box;
  /** A box that lies wholly within the circle. */
  readonly innerBox: Box;
  readonly #lng: number;
  readonly #lat: number;
  readonly #radius: number;
  readonly #centre: Origin;

  constructor(lng: number, lat: number, radiusMeters: number) {
    this.#lng = lng;
    this.#lat = lat;
    this.#radius = radiusMeters;
    this.#centre = new Origin(lng, lat);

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
    const chord = this.#centre.chordTo(lng, lat);
    if (chord > this.#radius + PRECISION) return false;
    if (chord < LEAST_RADIUS) {
      const longestArc = 2 * LEAST_RADIUS * Math.asin(chord / (2 * LEAST_RADIUS));
      if (longestArc < this.#radius - PRECISION) return true;
    }
    return this.#centre.geodesicTo(lng, lat) <= this.#radius;
  }

  meetsEdge(lng1: number, lat1: number, lng2: number, lat2: number): boolean {
    if (!this.outerBox.meetsEdge(lng1, lat1, lng2, lat2)) return false;
    const reach = this.#radius + PRECISION;
    return this.#centre.distanceToEdge([lng1, lat1, lng2, lat2], reach + PRECISION, reach) <= reach;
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

/**
 * Boxes in bands of latitude that together hold a circle. They follow its rim far more closely
 * than one box, whose corners reach 40% beyond it.
 */
export function bandsAround(lng: number, lat: number, radiusMeters: number, count: number): Box[] {
  // On a sphere of the ellipsoid's least radius, the same distance reaches at least as far.
  const angle = Math.min(Math.PI, radiusMeters / LEAST_RADIUS);
  const [sine, cosine] = [Math.sin(lat * RADIANS), Math.cos(lat * RADIANS)];
  const halfWidthAt = (at: number): number => {
    const turn =
      (Math.cos(angle) - sine * Math.sin(at * RADIANS)) / (cosine * Math.cos(at * RADIANS));
    return Math.acos(Math.max(-1, Math.min(1, turn))) / RADIANS;
  };
  const widest = Math.asin(Math.max(-1, Math.min(1, sine / Math.cos(angle)))) / RADIANS;
  const bottom = Math.max(-90, lat - angle / RADIANS);
  const top = Math.min(90, lat + angle / RADIANS);
  const edgeOf = (band: number): number =>
    band === count ? top : bottom + ((top - bottom) * band) / count;
  return Array.from({ length: count }, (_, band) => {
    const [south, north] = [edgeOf(band), edgeOf(band + 1)];
    const latitudes = [south, north, Math.max(south, Math.min(north, widest))];
    // The margin keeps rounding from turning a whole turn into none.
    const halfWidth = Math.max(...latitudes.map(halfWidthAt)) + 1e-6;
    return new Box({ west: lng - halfWidth, south, east: lng + halfWidth, north });
  });
}
