import { DOMParser } from '@xmldom/xmldom';
import type { ExportedMarker } from '../../../src/geo/write/exported-marker.ts';
import { point } from '../shapes.ts';

export const AWKWARD_TEXT = 'Hütte 🏔 <b>&amp; "x"</b> ]]>, a;\ttab\r\nnext';

export type Writer = (markers: AsyncIterable<ExportedMarker>) => AsyncIterable<string>;

export function marker(fields: Partial<ExportedMarker> = {}): ExportedMarker {
  return {
    id: 'm1',
    geometry: point(11.5, -47.25),
    name: null,
    category: null,
    description: null,
    properties: {},
    creator: 'alpha1',
    createdAt: new Date('2026-01-02T03:04:05Z'),
    updatedAt: new Date('2026-02-03T04:05:06Z'),
    ...fields,
  };
}

export async function written(write: Writer, ...markers: Partial<ExportedMarker>[]) {
  async function* source() {
    yield* markers.map(marker);
  }
  let text = '';
  for await (const chunk of write(source())) text += chunk;
  return text;
}

export function parseXml(text: string): any {
  const onError = (_: string, message: string) => {
    throw new Error(message);
  };
  return new DOMParser({ onError }).parseFromString(text, 'text/xml');
}
