import { expect, it } from 'vitest';
import { writeCsv } from '../../../src/geo/write/csv.ts';
import { writeGeoJson } from '../../../src/geo/write/geojson.ts';
import { writeGpx } from '../../../src/geo/write/gpx.ts';
import { writeKml } from '../../../src/geo/write/kml.ts';
import { marker } from './markers.ts';

it.each([writeCsv, writeGeoJson, writeGpx, writeKml])(
  '%o takes a marker at a time, and releases its source when the reader leaves',
  async (write) => {
    let taken = 0;
    let released = false;
    async function* source() {
      try {
        while (taken < 100) yield marker({ name: `marker ${++taken}` });
      } finally {
        released = true;
      }
    }
    for await (const chunk of write(source())) if (chunk.includes('marker 2')) break;
    expect({ taken, released }).toEqual({ taken: 2, released: true });
  },
);
