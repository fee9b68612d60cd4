import type { SimpleGeometry } from '../../src/geo/geometry.ts';

export const point = (...coordinates: number[]): SimpleGeometry => ({ type: 'Point', coordinates });

/** Positions from "lng lat, lng lat", which reads better in a test than nested lists. */
export const path = (text: string) =>
  text.split(',').map((position) => position.trim().split(' ').map(Number));

export const line = (text: string): SimpleGeometry => ({
  type: 'LineString',
  coordinates: path(text),
});

export const polygon = (...rings: string[]): SimpleGeometry => ({
  type: 'Polygon',
  coordinates: rings.map(path),
});

export const rectangle = (west: number, south: number, east: number, north: number) =>
  `${west} ${south}, ${east} ${south}, ${east} ${north}, ${west} ${north}, ${west} ${south}`;

export const WORLD = polygon(rectangle(-180, -90, 180, 90));
export const ARCTIC = polygon('0 80, 120 80, -120 80, 0 80');
export const ANTARCTICA = polygon(
  '-180 -90, 180 -90, 180 -70, 60 -66, -60 -64, -180 -70, -180 -90',
);
