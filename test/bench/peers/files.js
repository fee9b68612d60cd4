// tus with its file store under /files, and a plain pipe of what it stored.
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { FileStore } from '@tus/file-store';
import { Server } from '@tus/server';
import { listen } from './listen.js';

const directory = process.env.DIRECTORY;
const tus = new Server({ path: '/files', datastore: new FileStore({ directory }) });

listen(
  createServer((request, response) => {
    if (request.method !== 'GET') return tus.handle(request, response);
    const path = join(directory, basename(request.url));
    createReadStream(path).pipe(response.writeHead(200, { 'Content-Length': statSync(path).size }));
  }),
);
