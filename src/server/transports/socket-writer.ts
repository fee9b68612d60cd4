import type { Duplex } from 'node:stream';
import { WebSocket } from 'ws';

const MAX_UNSENT_BYTES = 1024 * 1024;
// RFC 6455, section 5.2.
const TEXT_FRAME_WITH_TWO_BYTE_LENGTH = 0x817e;

/** Writes text messages to one WebSocket. */
export class SocketWriter {
  readonly #socket: WebSocket;
  /** The TCP or TLS stream under the WebSocket. */
  readonly #stream: Duplex;
  readonly #onProgress: () => void;

  /** `onProgress` hears whenever a message that had to wait has gone out. */
  constructor(socket: WebSocket, stream: Duplex, onProgress: () => void) {
    this.#socket = socket;
    this.#stream = stream;
    this.#onProgress = onProgress;
  }

  /**
   * Sends one message, given as two runs of UTF-8 so that listeners can share the second. If earlier
   * messages are unsent, it returns a promise for this one, so a slow reader delays only itself.
   */
  send(start: Uint8Array, rest: Uint8Array): Promise<void> | undefined {
    if (this.#stream.writableLength > 0) return this.#queue(Buffer.concat([start, rest]));
    const length = start.length + rest.length;
    if (length < 126 || length > 0xffff || this.#socket.readyState !== WebSocket.OPEN)
      return void this.#socket.send(Buffer.concat([start, rest]), { binary: false });
    // ws writes a frame's head and text apart. One write costs less, which shows with thousands.
    const frame = Buffer.allocUnsafe(4 + length);
    frame.writeUInt16BE(TEXT_FRAME_WITH_TWO_BYTE_LENGTH, 0);
    frame.writeUInt16BE(length, 2);
    frame.set(start, 4);
    frame.set(rest, 4 + start.length);
    this.#stream.write(frame);
  }

  #queue(message: Buffer): Promise<void> {
    const socket = this.#socket;
    return new Promise((resolve) => {
      socket.send(message, { binary: false }, () => {
        this.#onProgress();
        if (socket.isPaused && socket.bufferedAmount <= MAX_UNSENT_BYTES) socket.resume();
        resolve();
      });
      // Take no more requests from a client that is not reading the answers.
      if (socket.bufferedAmount > MAX_UNSENT_BYTES) socket.pause();
    });
  }
}
