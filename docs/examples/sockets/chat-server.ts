import type { WebSocket } from 'ws';
import { z } from 'zod';

const ClientMessage = z.union([
  z.object({ type: z.literal('join'), epoch: z.string().optional(), after: z.number().default(0) }),
  z.object({ type: z.literal('say'), id: z.string().max(100), text: z.string() }),
  z.object({ type: z.enum(['leave', 'ping']) }),
]);

function parse(frame: string) {
  try {
    return ClientMessage.parse(JSON.parse(frame));
  } catch {
    return undefined;
  }
}

function send(peer: WebSocket, message: object) {
  // A client that has stopped reading must not fill the server's memory.
  if (peer.bufferedAmount > 10_000_000) peer.terminate();
  else peer.send(JSON.stringify(message));
}

/** One room, which keeps its last 1,000 lines in memory. */
export function createRoom(room: string) {
  const epoch = crypto.randomUUID(); // The numbers start again after a restart, so the epoch changes.
  const log: { room: string; epoch: string; seq: number; text: string; id?: string }[] = [];
  const members = new Set<WebSocket>();

  function publish(text: string, id?: string) {
    const line = { room, epoch, seq: (log.at(-1)?.seq ?? 0) + 1, text, id };
    if (log.push(line) > 1000) log.shift();
    for (const member of members) send(member, line);
  }

  function serve(peer: WebSocket) {
    peer.on('error', () => peer.terminate());
    peer.on('close', () => members.delete(peer));
    peer.on('message', (frame) => {
      const message = parse(String(frame));
      if (!message) return send(peer, { error: 'Invalid message' });
      if (message.type === 'ping') send(peer, {});
      if (message.type === 'leave') members.delete(peer);
      if (message.type === 'join') {
        const after = message.epoch === epoch ? message.after : 0;
        for (const line of log) if (line.seq > after) send(peer, line);
        members.add(peer);
      }
      if (message.type === 'say') {
        if (message.text.length > 2000) return send(peer, { ack: message.id, error: 'The text is too long' });
        // A resent message is acknowledged again, but published only once.
        if (!log.some(({ id }) => id === message.id)) publish(message.text, message.id);
        send(peer, { ack: message.id });
      }
    });
  }

  return { publish, serve };
}
