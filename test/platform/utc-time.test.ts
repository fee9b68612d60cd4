import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatUtcTime, parseUtcTime } from '../../src/platform/utc-time.ts';

const DAY_MS = 86_400_000;
const asPostgresWrites = (time: Date) =>
  time
    .toISOString()
    .replace('T', ' ')
    .replace(/\.?0*Z$/, '+00');

test('every day of two leap cycles is read and written as Date does it', () => {
  const wrong = [];
  for (let epoch = Date.UTC(1599, 0); epoch < Date.UTC(2402, 0); epoch += DAY_MS + 7) {
    const time = new Date(epoch);
    const isRight =
      formatUtcTime(time) === time.toISOString() &&
      parseUtcTime(asPostgresWrites(time))?.getTime() === epoch;
    if (!isRight) wrong.push(time);
  }
  expect(wrong).toEqual([]);
});

test('any time is written as by toISOString, and an invalid one is refused', () => {
  fc.assert(
    fc.property(
      fc.date({ noInvalidDate: true }),
      (time) => formatUtcTime(time) === time.toISOString(),
    ),
    { seed: 1, numRuns: 2000 },
  );
  for (const text of ['1970-01-01T00:00:00.000Z', '9999-12-31T23:59:59.999Z'])
    expect(formatUtcTime(new Date(text))).toBe(text);
  expect(() => formatUtcTime(new Date(NaN))).toThrow(RangeError);
});

test.each([
  'infinity',
  '2026-01-01 10:00:00+05:45',
  '2026-01-01 10:00:00.123456+00',
  '0044-03-15 10:00:00+00 BC',
  '12026-01-01 10:00:00+00',
])('%s is left to the driver', (text) => expect(parseUtcTime(text)).toBeUndefined());
