import type { HttpServer } from 'vite';
import { WebSocketServer, type WebSocket } from 'ws';

export type Command = { watch?: string; leave?: string };
export type Stroke = { query: string; bell: string };

const BELLS = ['Treble', 'Second', 'Third', 'Fourth', 'Fifth', 'Tenor'];

/** Adds `/live` to Vite's server: it rings the bells that match each query that a page watches. */
export function serveBells({ httpServer }: { httpServer: HttpServer | null }): void {
  const sockets = new WebSocketServer({ noServer: true });
  httpServer?.on('upgrade', (request, socket, head) => {
    if (request.url === '/live') sockets.handleUpgrade(request, socket, head, ringFor);
  });
}

function ringFor(peer: WebSocket): void {
  const queries = new Set<string>();
  const ring = (query: string): void => {
    const bells = BELLS.filter((bell) => bell.toLowerCase().includes(query.toLowerCase()));
    for (const bell of bells) peer.send(JSON.stringify({ query, bell } satisfies Stroke));
  };
  const timer = setInterval(() => queries.forEach(ring), 500);
  peer.on('close', () => clearInterval(timer));
  peer.on('error', (error) => console.error(error.message));
  peer.on('message', (data) => {
    try {
      const { watch, leave } = JSON.parse(String(data)) as Command;
      if (leave !== undefined) queries.delete(leave);
      if (watch === undefined) return;
      ring(watch);
      queries.add(watch);
    } catch {
      peer.close(1008, 'Not a command');
    }
  });
}
