import { EventSocket } from 'belfry/socket';
import { map } from 'rxjs';

type Message = { query?: string; bells?: { name: string; strokes: number }[] };
type Command = { watch: string } | { leave: string } | { ping: true };

export const socket = new EventSocket<Message, Command>('ws://127.0.0.1:8787', {
  route: (message) => message.query,
  heartbeat: { message: { ping: true }, interval: 5000, timeout: 5000 },
});

// Vite runs this module again on each save. `data` is kept, so the new run can dispose the previous socket.
if (import.meta.hot) {
  import.meta.hot.data.socket?.dispose();
  import.meta.hot.data.socket = socket;
}

/** The server watches each query once. `replay` gives its latest message to a component that comes later. */
export function watchBells(query: string) {
  return socket
    .topic({ key: query, subscribe: { watch: query }, unsubscribe: { leave: query }, replay: 1 })
    .pipe(map((message) => message.bells ?? []));
}
