import { boxArea, circleArea } from '../../src/geo/area-filter.ts';
import type { Scene } from './scenes.ts';

export interface Answer extends Pick<Scene, 'geometry' | 'box' | 'centre'> {
  meetsBox: boolean;
  /** From the centre to the geometry, in metres. */
  distance: number;
}

export const ANSWERS_FILE = new URL('postgis-answers.jsonl', import.meta.url);

/** Each circle is tried just short of PostGIS's distance and just past it. */
export function differencesFrom({ geometry, box, centre, meetsBox, distance }: Answer): string[] {
  const margin = 0.01 + distance * 1e-5;
  const within = (radiusMeters: number) => circleArea({ ...centre, radiusMeters }).meets(geometry);
  const differences = [];
  if (boxArea(box).meets(geometry) !== meetsBox) differences.push('box');
  if (!within(distance + margin)) differences.push('farther');
  if (distance > margin && within(distance - margin)) differences.push('nearer');
  return differences;
}
