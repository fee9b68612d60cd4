import { randomUUID } from 'node:crypto';
import type { Api } from '../../support/api.ts';
import {
  CreateApiTokenDocument,
  CreateDropDocument,
  UnfinishedUploadsDocument,
} from '../../support/generated/operations.ts';
import type { Rule, Rules } from './rule.ts';

async function filledDrop(api: Api): Promise<string> {
  const { id, code } = (await api.run(CreateDropDocument, {})).createDrop;
  await api.fetch(`/upload/${code}/a.txt`, { method: 'PUT', body: 'A note' });
  return id;
}

async function unfinishedUpload(api: Api): Promise<string> {
  const headers = {
    'x-upload-id': randomUUID(),
    'x-chunk-index': '0',
    'x-chunk-count': '2',
    'x-file-name': 'a.txt',
    'x-file-size': '2',
  };
  await api.fetch('/upload-chunk', { method: 'POST', headers, body: 'a' });
  return (await api.run(UnfinishedUploadsDocument)).unfinishedUploads[0]!.id;
}

const onDrop = (field: (id: string) => string): Rule => ({
  level: 'operator',
  ownersOnly: true,
  attempt: async (_, owner) => field(await filledDrop(owner)),
});

export const rules: Rules = {
  'Query.drops': { level: 'operator', attempt: 'drops { id }' },
  'Query.drop': onDrop((id) => `drop(id: ${id}) { code }`),
  'Mutation.createDrop': { level: 'operator', attempt: 'createDrop { id }' },
  'Mutation.acceptDrop': onDrop((id) => `acceptDrop(id: ${id}) { id }`),
  'Mutation.deleteDropPart': onDrop((id) => `deleteDropPart(id: ${id}, name: "a.txt") { id }`),
  'Mutation.deleteDrop': onDrop((id) => `deleteDrop(id: ${id})`),
  'Query.unfinishedUploads': { level: 'operator', attempt: 'unfinishedUploads { id }' },
  'Mutation.cancelUpload': {
    level: 'operator',
    attempt: async (_, owner) => `cancelUpload(id: ${await unfinishedUpload(owner)})`,
  },
  'Query.apiTokens': { level: 'observer', attempt: 'apiTokens { id }' },
  'Mutation.createApiToken': {
    level: 'observer',
    attempt: 'createApiToken(name: "backup", access: READ_ONLY) { token }',
  },
  // The token is an operator's here. That observers revoke their own is in api-tokens.test.ts.
  'Mutation.revokeApiToken': {
    level: 'operator',
    ownersOnly: true,
    async attempt(_, owner) {
      const made = await owner.run(CreateApiTokenDocument, { name: 'a', access: 'READ_ONLY' });
      return `revokeApiToken(id: ${made.createApiToken.apiToken.id})`;
    },
  },
};
