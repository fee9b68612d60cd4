import type { Position } from 'geojson';
import { badInput } from '../../platform/errors.ts';
import { quote } from '../../platform/input.ts';
import type { Collector, Draft, Note } from './collector.ts';
import { gpxProperties } from './gpx-properties.ts';
import { parseDecimal } from './properties.ts';
import { joinSegments, Segment } from './track.ts';
import { CUT_SHORT, leavesOf, readXml, textOf, type XmlElement } from './xml.ts';

const GPX = {
  name: 'GPX',
  roots: new Set(['gpx']),
  textElements: new Set(['name', 'desc', 'cmt']),
  flatElements: new Set(['wpt', 'rte', 'rtept', 'trk', 'trkseg', 'trkpt']),
};
const CARRIED_BY_LINE_POINTS = new Set(['ele', 'time', 'name', 'extensions']);

/** Returns whether the file was complete. */
export function collectGpx(text: string, collector: Collector): boolean {
  // By the trkseg, rte or trk that holds the points.
  const segments = new WeakMap<XmlElement, Segment>();
  const passedOver = new Set<string>();

  const takeLinePoint = (point: XmlElement, line: XmlElement): void => {
    const segment = segments.get(line) ?? new Segment();
    segments.set(line, segment);
    segment.add(positionOf(point), textOf(point, 'time'), textOf(point, 'name'));
    for (const { name, tag } of point.children.flatMap(leavesOf)) {
      if (CARRIED_BY_LINE_POINTS.has(name) || passedOver.has(name)) continue;
      passedOver.add(name);
      collector.warn('These values of track and route points stay in the file only', quote(tag));
    }
  };

  const lineOf = (line: XmlElement, note: Note): Draft => {
    const parts = [line, ...line.children].flatMap((holder) => segments.get(holder) ?? []);
    const track = joinSegments(parts, line.name === 'rte' ? 'route' : 'track', note);
    return {
      geometry: track.geometry,
      properties: gpxProperties(line, [['coordinateProperties', track.coordinateProperties]]),
    };
  };

  const take = (element: XmlElement): boolean => {
    switch (element.name) {
      case 'trkpt':
      case 'rtept':
        takeLinePoint(element, element.parent ?? element);
        return true;
      case 'wpt':
        collector.add((note) => waypointOf(element, note));
        return true;
      case 'trk':
      case 'rte':
        collector.add((note) => lineOf(element, note));
        return true;
      case 'trkseg':
        if (element.parent?.name === 'trk') return false;
        collector.add((note) => lineOf(element, note));
        return true;
      case 'gpx':
        if (segments.has(element)) collector.refuse('There are points outside any track or route.');
        return true;
      default:
        return false;
    }
  };

  return readXml(text, { ...GPX, take }, collector.warn);
}

/** Apps in some locales write a decimal comma. */
function numberOf(text: string | undefined): number | undefined {
  return parseDecimal(text?.replace(',', '.'));
}

function positionOf(point: XmlElement): Position | undefined {
  const lng = numberOf(point.attributes?.get('lon'));
  const lat = numberOf(point.attributes?.get('lat'));
  if (lng === undefined || lat === undefined) return undefined;
  const elevation = numberOf(textOf(point, 'ele'));
  return elevation === undefined ? [lng, lat] : [lng, lat, elevation];
}

function waypointOf(waypoint: XmlElement, note: Note): Draft {
  if (waypoint.cut) throw badInput(CUT_SHORT);
  const coordinates = positionOf(waypoint);
  if (!coordinates) {
    const [lat, lon] = ['lat', 'lon'].map((name) => quote(waypoint.attributes?.get(name) ?? ''));
    throw badInput(`The waypoint's lat and lon must be numbers, and are ${lat} and ${lon}.`);
  }
  const oddElevation = coordinates.length === 2 ? textOf(waypoint, 'ele') : undefined;
  if (oddElevation) note('An elevation that is not a number was kept as the property "ele"');
  return {
    geometry: { type: 'Point', coordinates },
    properties: gpxProperties(waypoint, [['ele', oddElevation]]),
  };
}
