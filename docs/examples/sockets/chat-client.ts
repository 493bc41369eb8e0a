import { EventSocket, type EventSocketOptions } from 'belfry/socket';

export type In = { room?: string; epoch?: string; seq?: number; text?: string; ack?: string; error?: string };
export type Out =
  | { type: 'join'; room: string; epoch?: string; after?: number }
  | { type: 'leave'; room: string }
  | { type: 'say'; room: string; id: string; text: string }
  | { type: 'ping' };

export function openChat(url: string, room: string, options?: EventSocketOptions<In, Out>) {
  const socket = new EventSocket<In, Out>(url, {
    route: (message) => message.ack ?? message.room,
    heartbeat: { message: { type: 'ping' } },
    ...options,
  });

  const lines = socket.topic({
    key: room,
    subscribe: ({ last }) => ({ type: 'join', room, epoch: last?.epoch, after: last?.seq }),
    unsubscribe: { type: 'leave', room },
    sequence: (message) => message.seq,
    epoch: (message) => message.epoch,
  });

  async function say(text: string) {
    // Unlike crypto.randomUUID(), this also works on a page that is served over plain HTTP.
    const id = crypto.getRandomValues(new Uint32Array(4)).join('-');
    const untilAnswered = { whenDisconnected: 'resend', timeout: Infinity } as const;
    const { error } = await socket.request({ type: 'say', room, id, text }, { key: id }, untilAnswered);
    if (error) throw new Error(error);
  }

  return { socket, lines, say };
}
