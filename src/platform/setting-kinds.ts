import { z } from 'zod';

export const MIB = 1024 ** 2;

// Each kind takes its own type, from a program, or text, from the environment or a flag.
export const text = z.string({ error: 'must be text' }).min(1, { error: 'must not be empty' });
export const toggle = z.union([z.boolean(), z.stringbool()], { error: 'must be true or false' });

export function number(
  min: number,
  max: number,
  { whole = true } = {},
): z.ZodType<number, number | string> {
  const error = `must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}`;
  return z
    .union(
      [
        z.number(),
        z
          .string()
          .regex(/^\s*\d+(\.\d+)?\s*$/, { error })
          .transform(Number),
      ],
      { error },
    )
    .refine((value) => value >= min && value <= max && (!whole || Number.isInteger(value)), {
      error,
    });
}

export function list(
  item: z.ZodType<string, string>,
): z.ZodType<string[], string | readonly string[]> {
  const split = (value: string): string[] =>
    value
      .split(',')
      .map((part) => part.trim())
      .filter(Boolean);
  return z
    .union([z.string().transform(split), z.array(z.string()).readonly()], {
      error: 'must be a list',
    })
    .transform((items) => [...items])
    .pipe(z.array(item));
}

export function url(protocol: RegExp, example: string): z.ZodType<string, string> {
  return text.refine((value) => protocol.test(value), {
    error: `must be a URL such as ${example}`,
  });
}

export const webUrl = z
  .url({ protocol: /^https?$/, error: 'must be a URL such as https://maps.example.org' })
  .transform((value) => new URL(value).href.replace(/\/$/, ''));

export const origin = z.union(
  [z.literal('*'), webUrl.transform((value) => new URL(value).origin)],
  {
    error: 'must list origins such as http://localhost:5173, or be *',
  },
);

export const extension = z
  .string()
  .regex(/^\.?[a-z\d]{1,16}$/i, { error: 'must list extensions such as jpg,gpx' })
  .transform((value) => value.replace('.', '').toLowerCase());

export function secret(minLength: number): z.ZodOptional<z.ZodString> {
  return text.min(minLength, { error: `must have at least ${minLength} characters` }).optional();
}
