import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import { point } from '../../support/fixtures.ts';
import { compare, milliseconds, type Rig } from '../rig.ts';

const SUBSCRIPTION =
  'subscription { markerCreated { id name type geometry description createdAt creator { callsign } } }';
const MUTATION = 'mutation ($input: CreateMarkerInput!) { createMarker(input: $input) { id } }';

function createAudience(rig: Rig, url: string, greet: (socket: WebSocket) => Promise<void>) {
  const sockets: WebSocket[] = [];
  let heard: Buffer[] = [];
  let onAll = () => {};
  rig.teardown.add(() => sockets.forEach((socket) => socket.terminate()));

  async function join() {
    const socket = new WebSocket(`${url.replace('http', 'ws')}/graphql`, 'graphql-transport-ws');
    await once(socket, 'open');
    await greet(socket);
    sockets.push(
      socket.on('message', (message: Buffer) => heard.push(message) === sockets.length && onAll()),
    );
  }
  return {
    async growTo(size: number) {
      while (sockets.length < size) await Promise.all(Array.from({ length: 100 }, join));
      await sleep(2000);
    },
    /** From just before the request until the last listener has the message. */
    async time(send: () => Promise<unknown>) {
      await sleep(100);
      heard = [];
      let sent;
      const time = await milliseconds(
        () => new Promise<void>((resolve) => ((onAll = resolve), (sent = send()))),
      );
      await sent;
      const payloadOf = (message: Buffer) => message.subarray(message.indexOf('"payload"'));
      assert.ok(heard.every((message) => payloadOf(message).equals(payloadOf(heard[0]!))));
      return { time, message: String(heard[0]) };
    },
  };
}

export async function fanOut(rig: Rig) {
  const { admin, url } = await rig.waymark();
  const peer = await rig.peer('broadcast');
  const theirs = createAudience(rig, peer.url, async () => {});
  const ours = createAudience(rig, url, async (socket) => {
    socket.send(JSON.stringify({ type: 'connection_init', payload: admin.headers }));
    await once(socket, 'message');
    // An id of its own, as graphql-ws gives each subscription.
    const id = randomUUID();
    socket.send(JSON.stringify({ type: 'subscribe', id, payload: { query: SUBSCRIPTION } }));
  });

  let message = '';
  const input = {
    name: 'Clue',
    description: 'A boot print by the stream #clue',
    geometry: point(),
  };
  const mark = () => admin.run(MUTATION, { input });
  // The write path is warmed too, as it would be on a server in use.
  for (let count = 0; count < 300; count++) await mark();
  for (const size of [1000, 5000]) {
    await ours.growTo(size);
    await theirs.growTo(size);
    await compare(
      `A marker to ${size} listeners`,
      { atMost: 1.5 },
      'ms',
      31,
      async () => {
        const result = await ours.time(mark);
        message = result.message;
        assert.equal(JSON.parse(message).payload.data.markerCreated.name, 'Clue');
        return result.time;
      },
      async () =>
        (
          await theirs.time(() =>
            fetch(peer.url, { method: 'POST', body: message }).then((response) => response.text()),
          )
        ).time,
    );
  }
}
