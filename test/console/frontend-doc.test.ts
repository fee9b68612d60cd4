import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const EXAMPLES = 'src/console/examples';

test('the snippets in docs/frontend.md are the examples that are compiled, and all of them', () => {
  const page = readFileSync('docs/frontend.md', 'utf8');
  const snippets = [...page.matchAll(/^```(?:tsx?|graphql)\n(.*?)^```$/gms)].map(
    ([, code]) => code,
  );
  const examples = readdirSync(EXAMPLES).map((name) => readFileSync(`${EXAMPLES}/${name}`, 'utf8'));
  expect(examples).not.toEqual([]);
  expect(snippets.sort()).toEqual(examples.sort());
});
