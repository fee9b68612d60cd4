import { fold } from '../properties.ts';

/** Each role's names in English, German, French and Spanish, folded. The likeliest come first. */
const NAMES = {
  latitude: 'latitude lat latitud lattitude breitengrad breite',
  longitude: 'longitude lon lng long longitud laengengrad langengrad laenge lange',
  easting: 'easting eastings rechtswert ostwert east ost est este e',
  northing: 'northing northings hochwert nordwert north nord norte n',
  x: 'x xcoord',
  y: 'y ycoord',
  zone: 'zone utmzone zona huso fuseau',
  band: 'band hemisphere hemisphare hemisferio banda bande letter',
  elevation: 'elevation ele elev altitude alt altitud elevacion hohe hoehe z',
  geometry: 'wkt geometry geom geometrie geometria geojson shape',
  grid: 'mgrs usng utmref utm',
  position:
    'latlon latlng latlong lonlat lnglat longlat coordinates coordinate coords coord koordinaten koordinate ' +
    'coordonnees coordenadas position posicion location standort ubicacion gps geopoint point geo',
};

export type Role = keyof typeof NAMES;

const wordsIn = (text: string): string[] => text.split(' ');

/** Words that say how a value is written, and not whose it is. */
const QUALIFIERS = new Set(
  wordsIn(
    'deg degree degrees grad degres grados decimal decimales dezimal dezimalgrad dec d dd ddm dm dms ' +
      'wgs etrs nad gps geo geogr geographic geografische geographische coord coordinate koordinate ' +
      'coordenada point pos position utm in en de the n s e w o north south east west ' +
      'm meter meters metre metres metros ft feet msl',
  ),
);
const LENGTH_UNITS = new Set(wordsIn('m km cm mm ft'));
const TOO_COMMON_AS_A_PART = new Set(wordsIn('e n z est point shape long alt'));
const MAX_HEADER_LENGTH = 80;
const PARTIAL_RANK = 1000;

export interface Column {
  index: number;
  header: string;
  words: string[];
}

export interface Match extends Column {
  /** The header holds other words too, as in "start_lat". */
  partial: boolean;
}

export function columnsOf(headers: string[]): Column[] {
  return headers.map((header, index) => {
    const short = header.length > MAX_HEADER_LENGTH ? '' : header;
    const whole = fold(short).trim();
    const known = Object.values(NAMES).some((names) => wordsIn(names).includes(whole));
    const spaced = known ? whole : fold(short.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' '));
    const words = (spaced.match(/[a-z]+/g) ?? []).flatMap(
      (word) =>
        /^(gps|utm|decimal|geo)?(latitude|longitude|lat|long|lon|x|y)(dd|deg)?$/
          .exec(word)
          ?.slice(1) ?? word,
    );
    return { index, header, words: words.filter(Boolean) };
  });
}

function placeOf(role: Role, words: string[]): number {
  return wordsIn(NAMES[role]).findIndex((name) => words.includes(name));
}

/** Whether a header names both axes, and which comes first. */
export function firstAxisOf({ words }: Column): 'latitude' | 'longitude' | undefined {
  const [lat = -1, lng = -1] = (['latitude', 'longitude'] as const).map((role) =>
    words.findIndex((word) => placeOf(role, [word]) >= 0),
  );
  if (words.some((word) => /^l(?:ong?|ng)lat$/.test(word))) return 'longitude';
  if (lat < 0 || lng < 0) return undefined;
  return lat < lng ? 'latitude' : 'longitude';
}

function rankOf(role: Role, column: Column): number | undefined {
  const { words } = column;
  if (firstAxisOf(column)) return role === 'position' ? 0 : undefined;
  const place = placeOf(role, words);
  if (place < 0) return undefined;
  const isAngle = (other: Role): boolean => other === 'latitude' || other === 'longitude';
  // "Länge (m)" and "Longitud (km)" are lengths, and "Longitude E" is no easting.
  if (isAngle(role) && words.some((word) => LENGTH_UNITS.has(word))) return undefined;
  if (!isAngle(role) && placeOf('latitude', words) + placeOf('longitude', words) > -2) {
    return undefined;
  }
  const names = wordsIn(NAMES[role]);
  if (words.every((word) => names.includes(word) || QUALIFIERS.has(word))) return place;
  const name = names[place] ?? '';
  const counts = !TOO_COMMON_AS_A_PART.has(name) || (name === 'long' && words.at(-1) === name);
  return counts ? PARTIAL_RANK : undefined;
}

/** The columns whose header suggests a role, the best first. */
export function matchesFor(role: Role, columns: Column[]): Match[] {
  return columns
    .flatMap((column) => {
      const rank = rankOf(role, column);
      return rank === undefined ? [] : [{ column, rank }];
    })
    .sort((a, b) => a.rank - b.rank)
    .map(({ column, rank }) => ({ ...column, partial: rank === PARTIAL_RANK }));
}

/** The column that a caller means: by its header, in any letter case, or by its number from 1. */
export function columnCalled(name: string, columns: Column[]): Column | undefined {
  return (
    columns.find(({ header }) => header === name) ??
    columns.find(({ header }) => fold(header).trim() === fold(name).trim()) ??
    (/^\d+$/.test(name) ? columns[Number(name) - 1] : undefined)
  );
}

const GERMAN = /breite|la?e?nge\b|engrad|koordinate|beschreibung|bezeichnung|bemerkung/;
const ROMANCE =
  /\b(?:nom|nombre|latitud|longitud|coordonnees|coordenadas|descripcion|lieu|lugar)\b/;

/** Which side the letter O stands for in the language of the headers. */
export function letterOByLanguage(columns: Column[]): 'E' | 'W' | undefined {
  const text = columns.flatMap(({ words }) => words).join(' ');
  if (GERMAN.test(text) === ROMANCE.test(text)) return undefined;
  return GERMAN.test(text) ? 'E' : 'W';
}
