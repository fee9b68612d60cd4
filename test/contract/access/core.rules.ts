import type { Api } from '../../support/api.ts';
import { GPX, mark, upload } from '../../support/fixtures.ts';
import {
  ChangeCursorDocument,
  CreateInviteDocument,
  CreateOverlayDocument,
} from '../../support/generated/operations.ts';
import { PASSWORD, type Team } from '../../support/team.ts';
import type { Rule, Rules } from './rule.ts';

const POINT = '{ type: "Point", coordinates: [1, 2] }';
let usersMade = 0;

const fileId = async (api: Api) => (await upload(api, 'walk.gpx', GPX)).id;
const markerId = async (api: Api) => (await mark(api)).id;
const overlayId = async (api: Api) =>
  (await api.run(CreateOverlayDocument, { input: { fileId: await fileId(api) } })).createOverlay.id;
const inviteCode = async ({ admin }: Team) =>
  (await admin.run(CreateInviteDocument, { role: 'OBSERVER' })).createInvite.code;
const spareUserId = async (team: Team) =>
  (await team.addUser(`spare${usersMade++}`, 'OBSERVER')).id;

const edits = {
  renameFile: async (api: Api) => `renameFile(id: ${await fileId(api)}, filename: "b.gpx") { id }`,
  describeFile: async (api: Api) =>
    `describeFile(id: ${await fileId(api)}, description: "b") { id }`,
  deleteFile: async (api: Api) => `deleteFile(id: ${await fileId(api)})`,
  updateMarker: async (api: Api) =>
    `updateMarker(id: ${await markerId(api)}, input: { name: "b" }) { id }`,
  deleteMarker: async (api: Api) => `deleteMarker(id: ${await markerId(api)})`,
  updateOverlay: async (api: Api) =>
    `updateOverlay(id: ${await overlayId(api)}, input: { name: "b" }) { id }`,
  deleteOverlay: async (api: Api) => `deleteOverlay(id: ${await overlayId(api)})`,
};
const edit = (name: keyof typeof edits) => async (api: Api) =>
  api.run(`mutation { ${await edits[name](api)} }`);

const read = (attempt: Rule['attempt']): Rule => ({ level: 'observer', attempt });
const admins = (attempt: Rule['attempt']): Rule => ({ level: 'admin', attempt });
const hear = (attempt: string, cause: (api: Api) => Promise<unknown>): Rule => ({
  level: 'observer',
  attempt,
  trigger: ({ operator }) => cause(operator),
});

export const rules: Rules = {
  'Query.me': { level: 'anyone', attempt: 'me { id }' },
  'Query.users': read('users { id }'),
  'Query.invites': admins('invites { code }'),
  'Query.node': read(async (_, owner) => `node(id: ${await markerId(owner)}) { id }`),
  'Query.file': read(async (_, owner) => `file(id: ${await fileId(owner)}) { id }`),
  'Query.files': read('files { totalCount }'),
  'Query.marker': read(async (_, owner) => `marker(id: ${await markerId(owner)}) { id }`),
  'Query.markers': read('markers { totalCount }'),
  'Query.markerExportUrl': admins('markerExportUrl(format: GPX)'),
  'Query.overlays': read('overlays { id }'),
  'Query.hashtagSearch': read('hashtagSearch(tag: "a") { totalCount }'),
  'Query.hashtags': read('hashtags { name }'),
  'Query.parseText': read('parseText(text: "#a") { value }'),
  'Query.changeCursor': read('changeCursor'),
  'Query.changesSince': read(async ({ admin }) => {
    const { changeCursor } = await admin.run(ChangeCursorDocument);
    return `changesSince(after: "${changeCursor}") { nodes { cursor } }`;
  }),

  'Mutation.register': {
    level: 'anyone',
    attempt: async (team) =>
      `register(callsign: "new${usersMade++}", password: "${PASSWORD}", inviteCode: "${await inviteCode(team)}") { token }`,
  },
  'Mutation.login': {
    level: 'anyone',
    attempt: `login(callsign: "alpha1", password: "${PASSWORD}") { token }`,
  },
  'Mutation.createInvite': admins('createInvite(role: OBSERVER) { code }'),
  'Mutation.revokeInvite': admins(
    async (team) => `revokeInvite(code: "${await inviteCode(team)}") { code }`,
  ),
  'Mutation.setUserRole': admins(
    ({ observer }) => `setUserRole(id: ${observer.id}, role: OBSERVER) { id }`,
  ),
  'Mutation.deactivateUser': admins(
    async (team) => `deactivateUser(id: ${await spareUserId(team)}) { id }`,
  ),
  'Mutation.reactivateUser': admins(({ observer }) => `reactivateUser(id: ${observer.id}) { id }`),
  'Mutation.uploadFile': {
    level: 'operator',
    attempt: () => ({ field: 'uploadFile(file: $file) { id }', file: new File(['text'], 'a.txt') }),
  },
  'Mutation.createMarker': {
    level: 'operator',
    attempt: `createMarker(input: { geometry: ${POINT} }) { id }`,
  },
  'Mutation.createOverlay': {
    level: 'operator',
    attempt: async ({ teammate }) =>
      `createOverlay(input: { fileId: ${await fileId(teammate)} }) { id }`,
  },
  'Mutation.importMarkers': admins(`importMarkers(geojson: ${POINT}) { imported }`),
  'Mutation.importMarkersFromFile': admins(
    async (_, owner) => `importMarkersFromFile(fileId: ${await fileId(owner)}) { imported }`,
  ),
  ...Object.fromEntries(
    Object.entries(edits).map(([name, field]): [string, Rule] => [
      `Mutation.${name}`,
      { level: 'operator', ownersOnly: true, attempt: (_, owner) => field(owner) },
    ]),
  ),

  'Subscription.fileCreated': hear('fileCreated { id }', fileId),
  'Subscription.fileUpdated': hear('fileUpdated { id }', edit('renameFile')),
  'Subscription.fileDeleted': hear('fileDeleted', edit('deleteFile')),
  'Subscription.markerCreated': hear('markerCreated { id }', markerId),
  'Subscription.markerUpdated': hear('markerUpdated { id }', edit('updateMarker')),
  'Subscription.markerDeleted': hear('markerDeleted', edit('deleteMarker')),
  'Subscription.overlayCreated': hear('overlayCreated { id }', overlayId),
  'Subscription.overlayUpdated': hear('overlayUpdated { id }', edit('updateOverlay')),
  'Subscription.overlayDeleted': hear('overlayDeleted', edit('deleteOverlay')),
  'Subscription.changes': hear('changes { cursor }', markerId),
};
