import { badInput } from '../platform/errors.ts';
import type { Bounds } from './bounds.ts';
import { Box } from './box.ts';
import { Circle } from './circle.ts';
import type { SimpleGeometry } from './geometry.ts';
import {
  enclosedPole,
  forEachEdge,
  partsOf,
  someEdge,
  wrapLongitude,
  type LngLat,
} from './paths.ts';

/** A place to search, in two steps: boxes for an index of `boundsOf`, then the exact test. */
export interface Area {
  /** Whatever meets the area has bounds that overlap one of these, edges included. */
  candidates: Bounds[];
  /** Whatever has bounds wholly inside one of these meets the area. */
  certain: Bounds[];
  meets(geometry: SimpleGeometry): boolean;
}

export interface Vicinity {
  lat: number;
  lng: number;
  radiusMeters: number;
}

const ROUND_THE_WORLD_METERS = 40_000_000;

/** West exceeds east across the antimeridian. Longitudes beyond ±180 are wrapped. */
export function boxArea({ west, south, east, north }: Bounds): Area {
  checkLongitude('west', west);
  checkLongitude('east', east);
  checkLatitude('south', south);
  checkLatitude('north', north);
  if (south > north) {
    throw badInput(`The box's south (${south}) must not be greater than its north (${north}).`);
  }
  const box = new Box({ west, south, east, north });
  return {
    candidates: box.copies(),
    certain: box.copies(),
    meets: testFor(box, [box.west, south]),
  };
}

export function circleArea({ lat, lng, radiusMeters }: Vicinity): Area {
  checkLongitude('lng', lng);
  checkLatitude('lat', lat);
  if (!Number.isFinite(radiusMeters) || radiusMeters < 0) {
    throw badInput(`radiusMeters must be a distance of 0 or more, not ${radiusMeters}.`);
  }
  const centre: LngLat = [wrapLongitude(lng), lat];
  const circle = new Circle(centre[0], lat, Math.min(radiusMeters, ROUND_THE_WORLD_METERS));
  return {
    candidates: circle.outerBox.copies(),
    certain: circle.innerBox.copies(),
    meets: testFor(circle, centre),
  };
}

/** A shape that no edge of a polygon meets is all in or all out, so any one `sample` decides. */
function testFor(shape: Box | Circle, sample: LngLat): Area['meets'] {
  const meetsEdge = shape.meetsEdge.bind(shape);
  const meetsPath = (path: LngLat[]): boolean => someEdge(path, meetsEdge);
  return (geometry) => {
    const { points, lines, polygons } = partsOf(geometry);
    return (
      points.some((point) => shape.holdsPoint(point[0], point[1])) ||
      lines.some(meetsPath) ||
      polygons.some((rings) => rings.some(meetsPath) || polygonHolds(rings, sample))
    );
  };
}

function polygonHolds(rings: LngLat[][], point: LngLat): boolean {
  return rings.every((ring, index) => ringHolds(ring, point) === (index === 0));
}

/** Counts the edges passed on the way from the point to the North Pole. */
function ringHolds(ring: LngLat[], [lng, lat]: LngLat): boolean {
  let inside = enclosedPole(ring) === 90;
  forEachEdge(ring, (lng1, lat1, lng2, lat2) => {
    const from = Math.min(lng1, lng2);
    const shift = 360 * Math.floor((from - lng) / 360);
    const meridian = lng + shift < from ? lng + (shift + 360) : lng + shift;
    if (meridian >= Math.max(lng1, lng2)) return;
    if (lat1 + ((lat2 - lat1) * (meridian - lng1)) / (lng2 - lng1) > lat) inside = !inside;
  });
  return inside;
}

function checkLongitude(name: string, degrees: number): void {
  if (!Number.isFinite(degrees)) throw badInput(`${name} must be a longitude, not ${degrees}.`);
}

function checkLatitude(name: string, degrees: number): void {
  if (Math.abs(degrees) <= 90) return;
  throw badInput(`${name} must be a latitude from -90 to 90, not ${degrees}.`);
}
