import { partsOf, type LngLat } from '../paths.ts';
import { decimal } from './decimal.ts';
import type { ExportedMarker } from './exported-marker.ts';
import { textElement, XML_DECLARATION } from './xml-text.ts';

/** GPX's longitudes stop short of 180. This is a tenth of a millimetre from it. */
const EASTERNMOST = 179.999999999;

const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?$/;

/**
 * GPX 1.1: points as waypoints, lines and polygon outlines as tracks.
 * The schema wants every waypoint before any track, so `markers` must give all points first.
 */
export async function* writeGpx(markers: AsyncIterable<ExportedMarker>): AsyncIterable<string> {
  yield (
    XML_DECLARATION +
    '<gpx version="1.1" creator="Waymark" xmlns="http://www.topografix.com/GPX/1/1">\n'
  );
  let hasTracks = false;
  for await (const marker of markers) {
    const { points, lines, polygons } = partsOf(marker.geometry);
    if (points.length === 0) {
      hasTracks = true;
      yield track(marker, lines.concat(polygons.flat()));
    } else if (hasTracks) {
      throw new Error('writeGpx needs all points before any line or polygon.');
    }
    for (const point of points) yield waypoint(marker, point);
  }
  yield '</gpx>\n';
}

function waypoint(marker: ExportedMarker, position: LngLat): string {
  const { time, sym } = marker.properties;
  const details = labels(marker) + textElement('sym', sym) + textElement('type', marker.category);
  return `${place('wpt', position, time, details)}\n`;
}

function track(marker: ExportedMarker, paths: LngLat[][]): string {
  const times = timesByPath(marker.properties);
  const segments = paths.map((path, index) => {
    const pathTimes = times[index];
    // After an edit that adds or removes a vertex, the times no longer say which is which.
    const fitting: unknown[] =
      Array.isArray(pathTimes) && pathTimes.length === path.length ? pathTimes : [];
    const places = path.map((position, at) => `${place('trkpt', position, fitting[at])}\n`);
    return `<trkseg>\n${places.join('')}</trkseg>`;
  });
  return `<trk>${labels(marker)}${textElement('type', marker.category)}${segments.join('')}</trk>\n`;
}

function labels({ name, description, properties }: ExportedMarker): string {
  return (
    textElement('name', name) +
    textElement('cmt', properties.cmt) +
    textElement('desc', description)
  );
}

function place(tag: string, [lng, lat, elevation]: LngLat, time: unknown, details = ''): string {
  const isTime = typeof time === 'string' && DATE_TIME.test(time) && !isNaN(Date.parse(time));
  return (
    `<${tag} lat="${decimal(lat)}" lon="${decimal(Math.min(lng, EASTERNMOST))}">` +
    (elevation === undefined ? '' : `<ele>${decimal(elevation)}</ele>`) +
    (isTime ? `<time>${time}</time>` : '') +
    `${details}</${tag}>`
  );
}

/** `coordinateProperties.times` is a list for one line, and a list of lists for several. */
function timesByPath({ coordinateProperties }: Record<string, unknown>): unknown[] {
  const times = (coordinateProperties as { times?: unknown } | null | undefined)?.times;
  if (!Array.isArray(times)) return [];
  return times.some(Array.isArray) ? times : [times];
}
