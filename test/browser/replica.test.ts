import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createProxyServer } from 'http-proxy-3';
import { expect, onTestFinished, test } from 'vitest';
import { request } from '../features/admin/support.ts';
import { line, manyPoints, mark, upload } from '../support/fixtures.ts';
import { PASSWORD, startServer, startTeam, useTeam } from '../support/team.ts';
import { readStore, storedMarkerNames, storedNodes } from './device.ts';
import { startLink } from './link.ts';
import { gone, launchBrowser, PHONE, shown, useBrowser, Visitor } from './support.ts';

const visit = useBrowser('--host-resolver-rules=MAP field.test 127.0.0.1');
const team = useTeam();

async function say(visitor: Visitor, message: string) {
  await visitor.fill({ Message: message });
  await visitor.button('Send').click();
}

test('a reconnect brings only what changed, and an expired cursor spares the outbox', async () => {
  const small = await startTeam({ maxResponseBytes: 1_048_576 });
  await small.admin.run(
    'mutation ($geojson: JSON!) { importMarkers(geojson: $geojson) { imported } }',
    {
      geojson: manyPoints(600),
    },
  );
  // Together these are more than one response may hold.
  const track = line(...Array.from({ length: 20_000 }, (_, n) => [11 + n / 1e6, 47 + n / 1e6]));
  for (const name of ['a', 'b', 'c', 'd']) await mark(small.admin, { name, geometry: track });
  const old = await mark(small.admin, { name: 'Old' });
  const link = await startLink(small.url);
  onTestFinished(link.close);
  const alpha = await visit(small.operator.at(link.url), { path: '/chat' });
  alpha.expected.push(/net::ERR_|WebSocket/);
  await expect.poll(() => storedMarkerNames(alpha), { interval: 300 }).toHaveLength(605);
  const offline = async () => (link.set('down'), shown(alpha.text(/No connection\. Last updated/)));

  await offline();
  await mark(small.admin, { name: 'New' });
  const before = link.bytesReceived();
  link.set('up');
  await expect.poll(() => storedMarkerNames(alpha), { interval: 300 }).toContain('New');
  expect(link.bytesReceived() - before).toBeLessThan(40_000);

  await offline();
  await say(alpha, 'Still mine');
  await small.admin.run(`mutation { deleteMarker(id: ${old.id}) }`);
  await small.sql("UPDATE change_head SET log_id = 'another'");
  await small.restart();
  link.set('up');
  await expect.poll(() => storedMarkerNames(alpha), { interval: 300 }).not.toContain('Old');
  await alpha.sent();
  expect(await storedMarkerNames(alpha)).toHaveLength(605);
  await expect
    .poll(() => storedNodes(alpha, 'messages'))
    .toMatchObject([{ content: 'Still mine' }]);
});

test('a link that drops before the first load says so, and the load follows', async () => {
  await upload(team.operator, 'briefing.txt');
  const alpha = await visit(team.stranger);
  alpha.expected.push(/ERR_INTERNET_DISCONNECTED/);
  await alpha.page.route('**/graphql', (route) =>
    route.request().postData()?.includes('ReplicaSize')
      ? route.abort('internetdisconnected')
      : route.continue(),
  );
  await alpha.fill({ Callsign: 'alpha1', Password: PASSWORD });
  await alpha.navigate('/library');
  await alpha.button('Sign in').click();
  await shown(alpha.page.locator('.connection.live'));
  await shown(alpha.field('Search files'));
  await alpha.setOffline(true);
  await shown(alpha.text('Not on this device yet'));
  await alpha.audit('not-loaded');
  await alpha.page.unrouteAll();
  await alpha.setOffline(false);
  await shown(alpha.link('briefing.txt'));
});

test('it follows edited and deleted messages, and renamed and deleted channels', async () => {
  const run = async (field: string) =>
    (await team.teammate.run(`mutation { done: ${field} }`)).done;
  const { id } = await run('createChannel(name: "Ropes") { id }');
  const send = (content: string) =>
    run(`sendMessage(channelId: ${id}, content: "${content}") { id }`);
  const [first, second] = [await send('Frist'), await send('Second')];
  const alpha = await visit(team.operator, { path: `/chat/${id}` });
  await shown(alpha.text('You are not in this channel'));
  await run(`addChannelMembers(channelId: ${id}, userIds: [${team.operator.id}]) { id }`);
  await shown(alpha.text('Frist'));
  await run(`updateMessage(id: ${first.id}, content: "First") { id }`);
  await run(`deleteMessage(id: ${second.id})`);
  await run(`renameChannel(id: ${id}, name: "Rope team") { id }`);
  await shown(alpha.page.getByRole('heading', { name: 'Rope team' }));
  const contents = async () => (await storedNodes(alpha, 'messages')).map(({ content }) => content);
  await expect.poll(contents).toEqual(['First']);
  await run(`deleteChannel(id: ${id})`);
  await shown(alpha.text('You are not in this channel'));
  expect(await contents()).toEqual([]);
});

test('an ended session keeps the data and the outbox, and no other user sees either', async () => {
  const carol = await team.addUser('carol', 'OPERATOR');
  const direct = (
    await carol.run(`mutation { openDirectChannel(userId: ${team.admin.id}) { id } }`)
  ).openDirectChannel;
  await carol.run(`mutation { sendMessage(channelId: ${direct.id}, content: "Private") { id } }`);
  await upload(team.admin, 'orders.txt');
  const sent = async () =>
    (await team.admin.run(`{ messages(channelId: ${direct.id}) { totalCount } }`)).messages
      .totalCount;
  const user = await visit(carol, { path: '/library', viewport: PHONE });
  user.expected.push(/status of 401/);
  const signIn = async (Callsign: string) => {
    await user.fill({ Callsign, Password: PASSWORD });
    await user.button('Sign in').click();
    await shown(user.page.locator('.connection.live'));
  };
  await user.choose('More for orders.txt', 'Keep on this device');
  await shown(user.text('· on this device'));
  await user.navigate(`/chat/${direct.id}`);
  await user.setOffline(true);
  await say(user, 'Unsent');
  await carol.run('mutation { logout }');
  await user.page.context().setOffline(false);
  await shown(user.text('Sign in again'));
  await user.audit('expired');
  await user.button('Later').click();
  await shown(user.text(/^Private$/));
  await user.fill({ Message: 'Half a thou' });

  await user.button('Enter password').click();
  await signIn('bravo2');
  await shown(user.text('You are not in this channel'));
  expect(await user.button(/to send/).count()).toBe(0);
  expect(JSON.stringify(await storedNodes(user, 'messages'))).not.toContain('Private');
  await user.go('Files');
  await shown(user.link('orders.txt'));
  expect(await user.text('· on this device').count()).toBe(0);
  await user.choose('More for orders.txt', 'Keep on this device');
  await shown(user.text('· on this device'));

  await user.setOffline(true);
  await user.drop({ 'late.txt': 'Late' });
  await user.link('Account of bravo2').click();
  await user.button('Sign out').click();
  await shown(user.text('Sign out with 1 item unsent?'));
  await user.button('Sign out anyway').click();
  await gone(user.link('Account of bravo2'));
  expect(await readStore(user, 'replica', 'chunks')).toEqual([]);
  expect(JSON.stringify(await readStore(user, 'replica', 'head'))).not.toContain('alpha1');
  expect(await user.page.evaluate('caches.keys()')).toEqual([]);
  expect(await sent()).toBe(1);

  await user.page.context().setOffline(false);
  await user.page.goto(`${team.url}/chat/${direct.id}`);
  await signIn('carol');
  await expect.poll(sent).toBe(2);
  expect(await user.field('Message').inputValue()).toBe('Half a thou');
});

test('plain HTTP says what won’t work, and keeps the outbox', async () => {
  const url = team.url.replace('127.0.0.1', 'field.test');
  const alpha = await visit(team.teammate.at(url), { path: '/library', viewport: PHONE });
  await shown(alpha.text('On plain HTTP there is no position'));
  await alpha.audit('plain-http');
  await alpha.setOffline(true);
  await alpha.drop({ 'plain.txt': 'Kept' });
  await expect.poll(() => readStore(alpha, `outbox:${team.teammate.id}`, 'items')).toHaveLength(1);
  await alpha.page.goto('about:blank');
  await alpha.page.context().setOffline(false);
  await alpha.page.goto(`${url}/library`);
  await shown(alpha.link('plain.txt'));
});

test('an update waits until it is asked for, and strands neither draft nor outbox', async () => {
  let version = 1;
  const proxy = createProxyServer({ target: team.url });
  proxy.on('error', () => {});
  const front = createServer(async (request, response) => {
    if (request.url === '/api/uploads' && version < 3) return void response.writeHead(502).end();
    if (request.url !== '/service-worker.js') return proxy.web(request, response);
    const script = await (await fetch(team.url + request.url)).text();
    response
      .writeHead(200, { 'content-type': 'text/javascript' })
      .end(`${script}\n// ${Math.min(version, 2)}`);
  }).on('upgrade', (request, socket, head) => proxy.ws(request, socket, head));
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void front.close());
  const url = `http://127.0.0.1:${(front.address() as AddressInfo).port}`;
  const alpha = await visit(team.operator.at(url), { path: '/device', serviceWorkers: 'allow' });
  alpha.expected.push(/status of 502/);
  await shown(alpha.text('Opens offline'));
  await alpha.drop({ 'waiting.txt': 'Not lost' });
  await alpha.go('Chat');
  await alpha.fill({ Message: 'Half' });

  version = 2;
  await alpha.setOffline(true);
  await alpha.setOffline(false);
  await shown(alpha.text('A new version of the console is ready.'));
  expect(alpha.loads).toBe(1);
  await Promise.all([alpha.page.waitForEvent('load'), alpha.button('Reload').click()]);
  expect(await alpha.field('Message').inputValue()).toBe('Half');
  await shown(alpha.button('1 to send'));
  expect(await alpha.button('Reload').count()).toBe(0);
  version = 3;
  await alpha.go('Files');
  await shown(alpha.link('waiting.txt'));
});

test('the trust page tells a trusted device from one that is not', async () => {
  const { url } = await startServer({ tls: 'auto' });
  const plain = url.replace('https', 'http');
  const ca = (await request(`${plain}/api/ca-cert`)).body;
  const key = (await request(url, { ca })).certificate!.publicKey.export({
    type: 'spki',
    format: 'der',
  });
  const trusting = await launchBrowser(
    `--ignore-certificate-errors-spki-list=${createHash('sha256').update(key).digest('base64')}`,
  );
  onTestFinished(() => trusting.close());

  const phone = await visit(team.stranger.at(plain), {
    path: '/trust',
    expected: [/ERR_CERT_AUTHORITY_INVALID/],
    otherOrigin: url,
    viewport: PHONE,
    userAgent: 'Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X)',
  });
  await shown(phone.text('Not trusted yet'));
  await shown(phone.text('Certificate Trust Settings'));
  expect(await phone.link('Open the console').count()).toBe(0);
  await phone.audit('trust');

  const trusted = new Visitor(await trusting.newPage(), [plain, url]);
  await trusted.page.goto(`${plain}/trust`);
  await trusted.link('Open the console').click();
  await shown(trusted.text('Set up this server'));
});
