// V8 parses and prints a Date in C++, which took a tenth of a page's time. Arithmetic is quicker.

const DAY_MS = 86_400_000;
const YEAR_10000 = 253_402_300_800_000;
/** The calendar repeats after 400 years. Counted from March, a year ends with its leap day. */
const DAYS_IN_400_YEARS = 146_097;
const DAYS_FROM_MARCH_0000_TO_1970 = 719_468;

const POSTGRES_UTC_TIME = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d{1,3})?\+00$/;
const [DASH, T, COLON, DOT, Z] = [45, 84, 58, 46, 90];

const divide = (dividend: number, divisor: number): number => Math.floor(dividend / divisor);
const daysBeforeYear = (year: number): number =>
  365 * year + divide(year, 4) - divide(year, 100) + divide(year, 400);
const daysBeforeMonth = (monthsSinceMarch: number): number => divide(153 * monthsSinceMarch + 2, 5);
const digit = (number: number, place: number): number => 48 + (divide(number, place) % 10);

function numberIn(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) number = number * 10 + text.charCodeAt(at) - 48;
  return number;
}

/** Reads a time such as `2026-05-01 14:30:00.25+00`. Any other form gives undefined. */
export function parseUtcTime(text: string): Date | undefined {
  if (!POSTGRES_UTC_TIME.test(text)) return undefined;
  const month = numberIn(text, 5, 7);
  const days =
    daysBeforeYear(numberIn(text, 0, 4) - (month < 3 ? 1 : 0)) +
    daysBeforeMonth((month + 9) % 12) +
    (numberIn(text, 8, 10) - 1 - DAYS_FROM_MARCH_0000_TO_1970);
  const seconds =
    numberIn(text, 11, 13) * 3600 + numberIn(text, 14, 16) * 60 + numberIn(text, 17, 19);
  const fractionEnd = Math.max(text.length - 3, 20);
  const milliseconds = numberIn(text, 20, fractionEnd) * 10 ** (23 - fractionEnd);
  return new Date(days * DAY_MS + seconds * 1000 + milliseconds);
}

/** Gives the same text as `toISOString`. */
export function formatUtcTime(time: Date): string {
  const epoch = time.getTime();
  if (!(epoch >= 0 && epoch < YEAR_10000)) return time.toISOString();
  const days = divide(epoch, DAY_MS) + DAYS_FROM_MARCH_0000_TO_1970;
  // The average length of a year gives the right one, or the one before it.
  let year = divide(days * 400, DAYS_IN_400_YEARS);
  if (daysBeforeYear(year + 1) <= days) year++;
  const dayOfYear = days - daysBeforeYear(year);
  const monthsSinceMarch = divide(5 * dayOfYear + 2, 153);
  const month = ((monthsSinceMarch + 2) % 12) + 1;
  const day = dayOfYear - daysBeforeMonth(monthsSinceMarch) + 1;
  const milliseconds = epoch - divide(epoch, DAY_MS) * DAY_MS;
  const hour = divide(milliseconds, 3_600_000);
  const minute = divide(milliseconds, 60_000) % 60;
  const second = divide(milliseconds, 1000) % 60;
  if (month < 3) year++;
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), DASH,
    digit(month, 10), digit(month, 1), DASH, digit(day, 10), digit(day, 1), T,
    digit(hour, 10), digit(hour, 1), COLON, digit(minute, 10), digit(minute, 1), COLON,
    digit(second, 10), digit(second, 1), DOT,
    digit(milliseconds, 100), digit(milliseconds, 10), digit(milliseconds, 1), Z,
  );
}
