import type { WebSocket } from 'ws';

/** One room, kept in memory. A real server also checks what it is sent, and trims its log and its ids. */
export function createRoom(room: string) {
  const epoch = crypto.randomUUID(); // A new log is a new count.
  const log: string[] = [];
  const ids = new Set<string>();
  const members = new Set<WebSocket>();

  function publish(text: string) {
    const line = JSON.stringify({ room, epoch, seq: log.length + 1, text });
    log.push(line);
    for (const member of members) member.send(line);
  }

  function serve(peer: WebSocket) {
    peer.on('close', () => members.delete(peer));
    peer.on('message', (data) => {
      const message = JSON.parse(String(data));
      if (message.type === 'ping') peer.send('{}');
      if (message.type === 'leave') members.delete(peer);
      if (message.type === 'join') {
        for (const line of log.slice(message.epoch === epoch ? message.after : 0)) peer.send(line);
        members.add(peer);
      }
      if (message.type === 'say') {
        if (!ids.has(message.id)) publish(message.text);
        ids.add(message.id);
        peer.send(JSON.stringify({ ack: message.id })); // A repeat is answered too.
      }
    });
  }

  return { publish, serve };
}
