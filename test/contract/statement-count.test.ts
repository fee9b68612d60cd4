import { expect, test } from 'vitest';
import { startDatabaseProxy } from '../support/database-proxy.ts';
import { GPX, mark, upload } from '../support/fixtures.ts';
import { CreateOverlayDocument } from '../support/generated/operations.ts';
import { createDatabase, startTeam } from '../support/team.ts';

const FILE = 'id url uploader { callsign } hashtags { name count } spatial { bbox }';
const MARKER = `id creator { callsign } hashtags { name count } attachments { ${FILE} }`;

test('a page of 100 with its relations costs as many statements as a page of 5', async () => {
  const proxy = await startDatabaseProxy(await createDatabase());
  const team = await startTeam({ databaseUrl: proxy.url });
  const { changeCursor } = await team.admin.run('{ changeCursor }');
  for (let index = 0; index < 100; index++) {
    const author = [team.operator, team.teammate, team.admin][index % 3]!;
    const description = `#all #own${index}`;
    const file = await (index === 0 || index === 99
      ? upload(author, 'a.gpx', GPX, description)
      : upload(author, 'a.txt', 'a', description));
    await mark(author, { description, attachmentIds: [file.id] });
    if (file.filename === 'a.gpx')
      await author.run(CreateOverlayDocument, { input: { fileId: file.id } });
  }

  const anyNode = `... on File { ${FILE} } ... on Marker { ${MARKER} }`;
  const pages = {
    files: `files(first: $first) { totalCount nodes { ${FILE} } }`,
    markers: `markers(first: $first) { totalCount nodes { ${MARKER} } }`,
    hashtagSearch: `hashtagSearch(tag: "all", first: $first) { nodes { ${anyNode} } }`,
    changesSince: `changesSince(after: "${changeCursor}", first: $first) { nodes { node { ${anyNode} } } }`,
  };
  for (const [name, page] of Object.entries(pages)) {
    const cost = async (first: number) => {
      const statements = await proxy.statementsDuring(async () => {
        const data = await team.observer.run(`query ($first: Int) { ${page} }`, { first });
        expect(data[name].nodes).toHaveLength(first);
      });
      return statements.length;
    };
    const [small, large] = [await cost(5), await cost(100)];
    expect(small, name).toBeGreaterThan(2);
    expect(large, name).toBe(small);
  }
});
