// The processes of the Next.js app, and a proxy in front of its API that can cut and delay connections.
import { spawn } from 'node:child_process';
import { createHmac, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { io } from 'socket.io-client';
import { until } from './story.js';
import { freePort } from '../support/free-port.js';

const TOKEN_SECRET = randomUUID();

/** Returns a token for the API, which expires after `seconds`. */
export function tokenFor(user, seconds) {
  const claims = { sub: user, aud: 'api', exp: Math.floor(Date.now() / 1000) + seconds };
  const text = [{ alg: 'HS256' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${text}.${createHmac('sha256', TOKEN_SECRET).update(text).digest('base64url')}`;
}

/** Runs Node until `port` answers, and returns the function that kills it with all of its children. */
async function serve(folder, args, apiUrl, port) {
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: environment(apiUrl),
    stdio: ['ignore', 'ignore', 'inherit'],
    detached: true,
  });
  const exited = once(child, 'exit');
  const kill = () => child.exitCode === null && !child.signalCode && process.kill(-child.pid, 'SIGKILL');
  process.on('exit', kill);
  const answers = () => fetch(`http://127.0.0.1:${port}/login`).then(Boolean, () => false);
  await until(answers, true);
  return () => (kill(), exited);
}

/** The tokens outlast the run, so that a reconnection doesn't hide a fault. One step hands out short ones itself. */
export function environment(apiUrl) {
  return {
    ...process.env,
    // Vite sets this in our process when the Vue app runs first, and Next.js then refuses to build.
    NODE_ENV: undefined,
    NEXT_TELEMETRY_DISABLED: '1',
    NEXT_PUBLIC_API_URL: apiUrl,
    TOKEN_SECRET,
    TOKEN_SECONDS: '3600',
  };
}

/** `command` is `'start'` or `'dev'`. */
export async function startNext(folder, command, apiUrl) {
  const port = await freePort();
  const args = ['node_modules/next/dist/bin/next', command, '--hostname', '127.0.0.1', '--port', String(port)];
  return { url: `http://127.0.0.1:${port}`, kill: await serve(folder, args, apiUrl, port) };
}

export async function startApi(folder) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const api = {
    port,
    async start() {
      api.kill = await serve(folder, ['--import=tsx', 'api/server.ts'], url, port);
    },
    stored: () => JSON.parse(readFileSync(join(folder, 'tickets.json'), 'utf8')),
    /** Replies as a colleague, whose connection doesn't go through the proxy. */
    async replyAs(user, ticketId, text) {
      const socket = io(url, { auth: { token: tokenFor(user, 600) }, forceNew: true });
      const error = await socket.timeout(60_000).emitWithAck('reply', randomUUID(), { ticketId, text });
      socket.close();
      if (error) throw new Error(error.message);
    },
  };
  await api.start();
  return api;
}

export async function startProxy(port) {
  const links = new Set();
  const server = createServer((client) => {
    if (proxy.isDown) return client.destroy();
    const upstream = connect(port, '127.0.0.1');
    const link = { client, upstream, isWebSocket: false };
    links.add(link);
    client.on('data', (chunk) => {
      link.isWebSocket ||= chunk.includes('GET /socket.io/');
      if (link.isWebSocket) upstream.write(chunk);
      else setTimeout(() => upstream.write(chunk), proxy.httpDelay);
    });
    upstream.on('data', (chunk) => link.isDeaf || client.write(chunk));
    const end = () => (links.delete(link), client.destroy(), upstream.destroy());
    for (const socket of [client, upstream]) socket.on('close', end).on('error', end);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const proxy = {
    url: `http://127.0.0.1:${server.address().port}`,
    isDown: false,
    httpDelay: 0,
    sockets: () => [...links].filter((link) => link.isWebSocket),
    /** Drops whatever the API sends on the connections that are open now. */
    deafen: () => proxy.sockets().forEach((link) => (link.isDeaf = true)),
    cut() {
      proxy.isDown = true;
      for (const { client } of links) client.destroy();
    },
    restore: () => (proxy.isDown = false),
    close: () => (proxy.cut(), server.close()),
  };
  return proxy;
}
