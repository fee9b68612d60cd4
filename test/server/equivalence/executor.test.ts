import { setImmediate as turn } from 'node:timers/promises';
import {
  buildSchema,
  execute as reference,
  getIntrospectionQuery,
  getNullableType,
  GraphQLError,
  isAbstractType,
  isCompositeType,
  isEnumType,
  isListType,
  isObjectType,
  parse,
  responsePathAsArray,
  validate,
} from 'graphql';
import { expect, test } from 'vitest';
import { unchecked } from '../../support/api.ts';
import { execute } from '../../../src/server/execution/execute.ts';
import { schema as waymark } from '../../../src/server/schema.ts';
import { CONSTRUCTS, generateRequest, randomFrom } from './documents.ts';

const RUNS = Number(process.env.EXECUTOR_RUNS ?? 600);

const FIELDS = `
  id: ID!  name: String  size: Int!  shade: Shade  any: JSON
  echo(text: String = "x", count: Int! = 2, where: Where, ids: [ID!], any: JSON): String!
  next: Thing  owner: Cat!  pet: Pet  pets: [Pet!]!  things: [Thing]  grid: [[Int!]]`;

// Every shape of type, with resolvers that do everything that a resolver can.
const schema = buildSchema(`
  scalar JSON
  enum Shade { DARK LIGHT }
  input Range { from: Float!, to: Float = 9 }
  input Where { shades: [Shade!], range: Range, flags: [Boolean], any: JSON }
  interface Thing { ${FIELDS} }
  type Cat implements Thing { ${FIELDS} lives: Int }
  type Dog implements Thing { ${FIELDS} friends(where: Where!): [Dog!] }
  union Pet = Cat | Dog
  type Query { ${FIELDS} }
  type Mutation { ${FIELDS} }`);

const values = {
  ID: ['1', 2],
  String: ['', 'text'],
  Int: [0, 7],
  Float: [1, 2.5],
  Boolean: [true, false],
  JSON: [1, { a: [true] }],
};

function made(type, random: () => number, args: unknown): unknown {
  const bare = getNullableType(type);
  const roll = random();
  if (roll < 0.01) return null;
  if (roll < 0.015) return undefined;
  if (roll < 0.02) return new GraphQLError('Returned', { extensions: { code: 'RETURNED' } });
  if (roll < 0.025 && !isCompositeType(bare)) return 0.5;
  // graphql-js leaves rejections unhandled if a list fails at once, so items are all late or all ready.
  if (isListType(bare)) {
    const items = Array.from({ length: random() * 3.5 }, () => made(bare.ofType, random, args));
    return isCompositeType(getNullableType(bare.ofType)) || random() < 0.3
      ? items.map((item) => Promise.resolve(item))
      : items;
  }
  if (isCompositeType(bare))
    return {
      kind: roll < 0.03 ? 'Query' : roll < 0.5 ? 'Cat' : 'Dog',
      isLate: random() < 0.3,
      name: propertyOf(random),
      size: propertyOf(random),
    };
  if (isEnumType(bare)) return 'DARK';
  return bare.name === 'Int' ? 3 : JSON.stringify(args);
}

for (const type of Object.values(schema.getTypeMap())) {
  if (isAbstractType(type))
    type.resolveType = ({ kind, isLate }) => (isLate ? Promise.resolve(kind) : kind);
  if (!isObjectType(type) || type.name.startsWith('__')) continue;
  for (const field of Object.values(type.getFields())) {
    field.resolve = (_, args, { seed, calls }, info) => {
      const path = responsePathAsArray(info.path).join('.');
      calls.push(`${path} ${info.parentType}.${info.fieldName} ${info.fieldNodes.length}`);
      const random = randomFrom(
        [...path].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) | 0, seed),
      );
      const outcome = () => {
        if (random() < 0.04) throw new GraphQLError('Thrown', { extensions: { code: path } });
        return made(field.type, random, args);
      };
      const when = random();
      return when < 0.6 ? outcome() : (when < 0.8 ? Promise.resolve() : turn()).then(outcome);
    };
  }
}

// An exposed property has a path of its own through the executor.
for (const name of ['name', 'size']) delete schema.getType('Dog').getFields()[name].resolve;

function propertyOf(random: () => number) {
  const odd = [null, undefined, NaN, 'text', true, () => 5, Promise.resolve(6), new Date(7)];
  return random() < 0.7 ? 4 : odd[Math.floor(random() * odd.length)];
}

async function outcomeOf(run: typeof reference, seed: number, request: object) {
  const calls: string[] = [];
  const { data, errors } = await run({
    schema,
    ...request,
    contextValue: { seed, calls },
  } as never);
  return {
    data: JSON.stringify(data),
    errors: errors?.map(({ path, locations, extensions }) => [path, locations, extensions.code]),
    // Only a mutation's order matters, and work under a failed field may still be going on.
    calls: calls.filter((call) => !call.split(' ')[0]!.includes('.')),
  };
}

test.each(['query', 'mutation'] as const)(
  'a random %s gives the data, key order and errors of graphql-js',
  async (operation) => {
    const seen = new Set<string>();
    const kinds = { clean: 0, partial: 0, null: 0, refused: 0 };
    for (let seed = 1; seed <= RUNS; seed++) {
      const { query, variables, operationName } = generateRequest(schema, seed, {
        operation,
        values,
        seen,
      });
      const request = { document: parse(query), variableValues: variables, operationName };
      if (seed % 10 === 0) expect(validate(schema, request.document), query).toEqual([]);
      const expected = await outcomeOf(reference, seed, request);
      expect(await outcomeOf(execute, seed, request), `seed ${seed}: ${query}`).toEqual(expected);
      const { data, errors } = expected;
      // The second run has a kept plan, other results, and the opposite of each Boolean.
      const flipped = Object.entries(variables).map(([name, value]) => [
        name,
        typeof value === 'boolean' ? !value : value,
      ]);
      const again = { ...request, variableValues: Object.fromEntries(flipped) };
      expect(await outcomeOf(execute, -seed, again), `seed ${seed} again: ${query}`).toEqual(
        await outcomeOf(reference, -seed, again),
      );
      kinds[!errors ? 'clean' : !data ? 'refused' : data === 'null' ? 'null' : 'partial']++;
    }
    expect(CONSTRUCTS.filter((name) => !seen.has(name))).toEqual(
      operation === 'query' ? [] : ['introspection'],
    );
    expect(Math.min(...Object.values(kinds))).toBeGreaterThan(RUNS / 30);
  },
);

test('introspection is answered as by graphql-js', async () => {
  const args = {
    schema: waymark,
    document: parse(getIntrospectionQuery({ specifiedByUrl: true })),
  };
  expect(JSON.stringify(await execute(args))).toBe(JSON.stringify(await reference(args)));
});

test('a list that fails at once leaves no rejection of an earlier item unhandled', async () => {
  const rootValue = { list: [turn().then(() => null), null] };
  const args = {
    schema: buildSchema('type Query { list: [Int!] }'),
    document: parse(unchecked`{list}`),
    rootValue,
  };
  expect(await execute(args)).toMatchObject({
    data: { list: null },
    errors: [{ path: ['list', 1] }],
  });
  // Vitest fails the run on an unhandled rejection.
  await turn();
});
