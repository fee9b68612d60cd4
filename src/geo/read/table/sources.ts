import { badInput } from '../../../platform/errors.ts';
import type { Note } from '../collector.ts';
import { inWgs84 } from '../geojson.ts';
import { parseJson } from '../json.ts';
import { attempt } from '../messages.ts';
import { hemisphereOf, parseDegrees, parsePair, type Axis, type Hints } from './degrees.ts';
import { parseGridReference, parseMetres, utmZone } from './grid.ts';
import { firstAxisOf, letterOByLanguage, type Column } from './headers.ts';
import { isWkt, parseWkt } from './wkt.ts';

/** A header and the first rows under it. */
export interface Sample {
  columns: Column[];
  rows: string[][];
}

/** The columns that together give a row its geometry. */
export interface Source {
  indexes: number[];
  read(cells: string[], note: Note): unknown;
}

export function cellAt(cells: string[], index: number): string {
  return cells[index]?.trim() ?? '';
}

export function valuesOf({ index }: Column, { rows }: Sample): string[] {
  return rows.map((cells) => cellAt(cells, index)).filter(Boolean);
}

export function canRead(source: Source, cells: string[]): boolean {
  return attempt(() => source.read(cells, () => {})) !== undefined;
}

function point(coordinates: number[]): unknown {
  return { type: 'Point', coordinates };
}

function joined(cells: string[], indexes: number[]): string {
  return indexes
    .map((index) => cellAt(cells, index))
    .join(' ')
    .trim();
}

/** Beside W, the letter O can only be east, and beside E only west. */
function letterOIn(indexes: number[], sample: Sample): Hints['letterO'] {
  const text = sample.rows.map((cells) => joined(cells, indexes).slice(0, 200)).join(' ');
  const [hasEast, hasWest] = [
    /(?<![a-z])e(?![a-z])/i.test(text),
    /(?<![a-z])w(?![a-z])/i.test(text),
  ];
  if (hasEast === hasWest) return letterOByLanguage(sample.columns);
  return hasWest ? 'E' : 'W';
}

const HEMISPHERE_HEADER =
  /^(?:n ?s|e ?w|o ?w|e ?o|north south|east west|hem[a-z]*|dir[a-z]*|column)$|\b(?:lat|lon|lng)/;
const MINUTES_AND_SECONDS = [/^m(?:in(?:ut[eo][sn]?)?)?$/, /^s(?:e[ckg](?:[ou]nd[eo]?[sn]?)?)?$/];

/** An angle may go on in the next columns: its minutes, its seconds and its hemisphere. */
function partsOfAngle(column: Column, axis: Axis, sample: Sample): number[] {
  const { columns } = sample;
  const indexes = [column.index];
  const isWhole = valuesOf(column, sample).every((value) => /^\D*\d+\D*$/.test(value));
  for (const unit of isWhole ? MINUTES_AND_SECONDS : []) {
    const next = columns[column.index + indexes.length];
    if (!next?.words.some((word) => unit.test(word))) break;
    // "lat_min" goes on from "lat", and "min" from "lat_deg", but "min temp" from neither.
    const others = next.words.filter((word) => !unit.test(word));
    const saysDegrees = column.words.some((word) => /^(?:d|deg|degrees?|grad|grados)$/.test(word));
    if (others.length === 0 ? !saysDegrees : !others.every((word) => column.words.includes(word)))
      break;
    indexes.push(next.index);
  }
  const holdsHemisphere = (other: Column): boolean => {
    const letters = axis === 'latitude' ? /[NS]/ : /[EWO]/;
    const values = valuesOf(other, sample);
    const fitting = values.filter((value) => letters.test(hemisphereOf(value) ?? ''));
    return fitting.length > values.length * 0.9;
  };
  const hemisphere = columns.find((other) => {
    const header = other.words.join(' ');
    // A blank or vague header counts only next to the angle: elsewhere it may be the wind's.
    const isBeside = other.index === column.index + indexes.length;
    const isVague = /^(?:dir[a-z]*|column)$/.test(header);
    return HEMISPHERE_HEADER.test(header) && (isBeside || !isVague) && holdsHemisphere(other);
  });
  return hemisphere ? [...indexes, hemisphere.index] : indexes;
}

function angleReader(
  column: Column,
  axis: Axis,
  sample: Sample,
): { indexes: number[]; read(cells: string[]): number } {
  const indexes = partsOfAngle(column, axis, sample);
  const letterO = letterOIn(indexes, sample);
  const [side, ...otherSides] = column.words.flatMap((word) => hemisphereOf(word) ?? []);
  const stated = side === 'O' ? letterO : side;
  const isNegative = otherSides.length === 0 && stated === (axis === 'latitude' ? 'S' : 'W');
  const hints = { letterO, hemisphere: isNegative ? stated : undefined };
  return { indexes, read: (cells) => parseDegrees(joined(cells, indexes), axis, hints) };
}

export function degreesSource(latitude: Column, longitude: Column, sample: Sample): Source {
  const lat = angleReader(latitude, 'latitude', sample);
  const lng = angleReader(longitude, 'longitude', sample);
  return {
    indexes: [...lat.indexes, ...lng.indexes],
    read: (cells) => point([lng.read(cells), lat.read(cells)]),
  };
}

/** `zone` is the caller's, or the columns that hold it. */
export function utmSource(easting: Column, northing: Column, zone: string | Column[]): Source {
  const zoneIndexes = typeof zone === 'string' ? [] : zone.map(({ index }) => index);
  const hasHemisphere =
    typeof zone !== 'string' && zone[1]?.words.some((word) => word.startsWith('hemis'));
  return {
    indexes: [easting.index, northing.index, ...zoneIndexes],
    read(cells, note) {
      const x = parseMetres(cellAt(cells, easting.index), 'easting');
      const y = parseMetres(cellAt(cells, northing.index), 'northing');
      const given = typeof zone === 'string' ? zone : joined(cells, zoneIndexes);
      const name = hasHemisphere ? given.replace(/ S$/i, ' south') : given;
      return point(utmZone(name, note)(x, y));
    },
  };
}

/** One column with a whole position or shape, in any notation. */
export function positionSource(column: Column, sample: Sample, zone: string | undefined): Source {
  const hints = { letterO: letterOIn([column.index], sample) };
  const longitudeFirst = firstAxisOf(column) === 'longitude';
  const unordered = !firstAxisOf(column) && !column.words.some((word) => word.startsWith('latl'));
  return {
    indexes: [column.index],
    read(cells, note) {
      const text = cellAt(cells, column.index);
      if (text === '') throw badInput('The position is empty.');
      if (isWkt(text)) return inWgs84(parseWkt(text), zone ? utmZone(zone, note) : null, note);
      if (text.startsWith('{')) return inWgs84(parseJson(text, note), null, note);
      const onGrid = parseGridReference(
        zone && /^\d{5}/.test(text) ? `${zone} ${text}` : text,
        note,
      );
      if (onGrid) return point(onGrid);
      const position = parsePair(text, longitudeFirst, hints);
      if (unordered && !/[NS]/i.test(text)) note('A pair of numbers was read as latitude first');
      return point(position);
    },
  };
}
