import { badInput } from '../../../platform/errors.ts';
import { quote } from '../../../platform/input.ts';
import type { TableOptions } from '../../reading.ts';
import { axisOf, splitPair } from './degrees.ts';
import { isGridReference } from './grid.ts';
import { columnCalled, matchesFor, type Column, type Match, type Role } from './headers.ts';
import {
  canRead,
  degreesSource,
  positionSource,
  utmSource,
  valuesOf,
  type Sample,
  type Source,
} from './sources.ts';
import { isWkt } from './wkt.ts';

/** Where a table keeps its positions. A row takes the first source for which it has a value. */
export interface Finding {
  sources: Source[];
  /** Whether they gave a position for any row of the sample. */
  proven: boolean;
  /** A guess that the user should hear of. */
  warning?: string;
  /** Why the table can't be read without the caller's help, if there are no sources. */
  problem?: string;
}

export const NAME_THEM = 'Name the columns with the `columns` argument';

export function listHeaders(columns: Column[]): string {
  const listed = columns.slice(0, 30).map(({ header }) => quote(header));
  return listed.join(', ') + (columns.length > listed.length ? ', …' : '');
}

function isProven(source: Source, { rows }: Sample): boolean {
  return rows.some((cells) => canRead(source, cells));
}

function areWhole(values: string[]): boolean {
  return values.length > 0 && values.every((value) => /^-?\d+$/.test(value));
}

function zoneOf(sample: Sample, options: TableOptions): string | Column[] | undefined {
  const columnOf = (roles: Role[], form: RegExp): Column | undefined =>
    roles
      .flatMap((role) => matchesFor(role, sample.columns))
      .find((column) => valuesOf(column, sample).some((value) => form.test(value)));
  const whole = columnOf(['zone', 'grid'], /^\d\d? ?(?:[a-z]|north|south)$/i);
  const number = columnOf(['zone', 'grid'], /^\d\d?$/);
  const band = columnOf(['band', 'zone'], /^(?:[a-z]|north|south)$/i);
  const columns = whole ? [whole] : number && band && [number, band];
  // The caller can settle a hemisphere, but not move rows out of the zone that they name.
  const given = Number(/\d+/.exec(options.utmZone ?? '')?.[0]);
  const stated = columns?.[0] ? valuesOf(columns[0], sample) : [];
  const agrees = stated.every((value) => parseInt(value) === given);
  return options.utmZone && agrees ? options.utmZone : columns;
}

function needsZone(easting: Column, northing: Column): string {
  return (
    `The columns ${listHeaders([easting, northing])} are not in degrees, and no column gives a UTM zone ` +
    'with its hemisphere. If they are UTM, give `utmZone`, such as "32N", in the `columns` argument.'
  );
}

/** From the caller's options. Undefined if they name no position. */
export function namedSources(sample: Sample, options: TableOptions): Finding | undefined {
  const column = (role: 'latitude' | 'longitude' | 'easting' | 'northing' | 'position'): Column => {
    const name = options[role];
    const found = name ? columnCalled(name, sample.columns) : matchesFor(role, sample.columns)[0];
    if (found) return found;
    throw badInput(
      `${name ? `There is no column ${quote(name)}` : `Name the ${role} column too`}. The columns are ${listHeaders(sample.columns)}.`,
    );
  };
  const sources: Source[] = [];
  if (options.latitude || options.longitude) {
    sources.push(degreesSource(column('latitude'), column('longitude'), sample));
  }
  if (options.easting || options.northing) {
    const [easting, northing] = [column('easting'), column('northing')];
    const zone = zoneOf(sample, options);
    if (!zone) return { sources: [], proven: false, problem: needsZone(easting, northing) };
    sources.push(utmSource(easting, northing, zone));
  }
  if (options.position) sources.push(positionSource(column('position'), sample, options.utmZone));
  if (sources.length === 0) return undefined;
  return { sources, proven: sources.some((source) => isProven(source, sample)) };
}

interface Candidate extends Omit<Finding, 'sources' | 'proven'> {
  source?: Source;
  /** The header leaves no doubt, so the source stands even if the first rows are blank or wrong. */
  certain?: boolean;
}

export function sourcesByHeader(sample: Sample, options: TableOptions): Finding | undefined {
  const single = (role: Role): Candidate[] =>
    singleCandidates(matchesFor(role, sample.columns), sample, options);
  // A shape says more than the centre that may stand beside it.
  const shapes = single('geometry');
  const pairs = [
    degreesCandidate(sample),
    planeCandidate('easting', 'northing', sample, options),
    planeCandidate('x', 'y', sample, options),
  ];
  const candidates = [...shapes, ...pairs, ...single('grid'), ...single('position')];
  const proven = candidates.filter(({ source }) => source && isProven(source, sample));
  const problem = candidates.find((candidate) => candidate.problem)?.problem;
  const usable = [...new Set([...proven, ...candidates.filter(({ certain }) => certain)])];
  if (proven.length === 0 && problem) return { sources: [], proven: false, problem };
  if (usable.length === 0) return undefined;
  return {
    sources: usable.flatMap(({ source }) => source ?? []),
    proven: proven.length > 0,
    warning: usable[0]?.warning,
  };
}

function rivalry(columns: Column[]): Candidate {
  return {
    problem: `Several columns could hold the position: ${listHeaders(columns)}. ${NAME_THEM}.`,
  };
}

function singleCandidates(matches: Match[], sample: Sample, options: TableOptions): Candidate[] {
  const all = matches.slice(0, 10).map((column) => ({
    column,
    source: positionSource(column, sample, options.utmZone),
    certain: !column.partial && column.words.some((word) => /^(?:wkt|mgrs|usng)$/.test(word)),
  }));
  const usable = all.filter(({ source, certain }) => certain || isProven(source, sample));
  const areRivals = usable.length > 1 && usable.every(({ column }) => column.partial);
  return areRivals ? [rivalry(usable.map(({ column }) => column))] : usable.slice(0, 1);
}

function degreesCandidate(sample: Sample): Candidate {
  const lats = matchesFor('latitude', sample.columns).slice(0, 5);
  const lngs = matchesFor('longitude', sample.columns).slice(0, 5);
  const pairs = lats.flatMap((lat) =>
    lngs.map((lng) => ({ lat, lng, source: degreesSource(lat, lng, sample) })),
  );
  const exact = pairs.filter(({ lat, lng }) => !lat.partial && !lng.partial);
  const pool = exact.length > 0 ? exact : pairs;
  const best = pool.find(({ source }) => isProven(source, sample)) ?? pool[0];
  if (!best) return {};
  const { lat, lng, source } = best;
  // In whole numbers, Breite and Länge are a width and a length.
  const mayBeSize = lat.words.join() === 'breite';
  if (mayBeSize && areWhole(valuesOf(lat, sample)) && areWhole(valuesOf(lng, sample))) return {};
  const others = [...lats, ...lngs].filter(({ index }) => !source.indexes.includes(index));
  if (exact.length === 0 && others.length > 0 && isProven(source, sample)) {
    return rivalry([...lats, ...lngs]);
  }
  const hasRival = others.some(({ partial }) => !partial);
  const warning = `Positions were read from the columns ${listHeaders([lat, lng])}.`;
  return { source, certain: exact.length > 0, warning: hasRival ? warning : undefined };
}

/** X and Y, or east and north: degrees if they are small, otherwise UTM. */
function planeCandidate(across: Role, up: Role, sample: Sample, options: TableOptions): Candidate {
  const [x] = matchesFor(across, sample.columns);
  const [y] = matchesFor(up, sample.columns);
  if (!x || !y || x.index === y.index) return {};
  const zone = zoneOf(sample, options);
  const values = valuesOf(y, sample);
  const large = values.filter((value) => /^\D?\d{5}|^\d{1,3}(?:[., ']\d{3}){2}/.test(value));
  if (large.length > values.length / 2) {
    return zone ? { source: utmSource(x, y, zone) } : { problem: needsZone(x, y) };
  }
  // Whole numbers under such plain headers are more likely counts or pixels.
  if (x.partial || y.partial || areWhole(values)) return {};
  const warning = `${quote(x.header)} was read as longitude and ${quote(y.header)} as latitude.`;
  return { source: degreesSource(y, x, sample), warning };
}

/** For headers that say nothing: values whose notation can be nothing but a position. */
export function sourcesByContent(sample: Sample, options: TableOptions): Finding | undefined {
  const holding = (test: (value: string) => boolean): Column[] =>
    sample.columns.slice(0, 200).filter((column) => {
      const values = valuesOf(column, sample);
      return values.filter(test).length > values.length / 2;
    });
  const isLettered = (axis: string) => (value: string) =>
    /[.,°]/.test(value) && axisOf(value) === axis;
  const wholes = holding(
    (value) => isWkt(value) || isGridReference(value) || !!axisOf(splitPair(value)?.[0] ?? ''),
  );
  const [lats, lngs] = [holding(isLettered('latitude')), holding(isLettered('longitude'))];
  const sources = [
    ...wholes.map((column) => positionSource(column, sample, options.utmZone)),
    ...lats.slice(0, 2).flatMap((lat) => lngs.map((lng) => degreesSource(lat, lng, sample))),
  ].filter((source) => isProven(source, sample));
  if (sources.length === 0) return undefined;
  if (sources.length === 1) return { sources, proven: true };
  return { sources: [], proven: false, ...rivalry([...wholes, ...lats, ...lngs]) };
}
