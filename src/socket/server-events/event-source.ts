import { Observable } from 'rxjs';
import { after } from '../../zone/zone.js';
import { SocketError } from '../socket-error.js';
import type { ServerEvent } from './event-reader.js';
import { streamName } from './event-response.js';

const OPEN = 1;
const CLOSED = 2;

/**
 * Emits the events called `names` from one `EventSource`, which reconnects by itself.
 * @param setOpen Called when a connection opens, and when it ends.
 */
export function listenTo(
  url: string,
  create: () => object,
  names: Iterable<string>,
  setOpen: (isOpen: boolean) => void,
): Observable<ServerEvent> {
  return new Observable((subscriber) => {
    const source = create() as EventSource;
    for (const name of names) {
      source.addEventListener(name, ({ data, type, lastEventId }: MessageEvent<string | undefined>) => {
        // A server may name an event `open` or `error`. The `EventSource`'s own events of those names have no data.
        if (data !== undefined) subscriber.next({ data, type, lastEventId });
      });
    }
    source.addEventListener('open', () => setOpen(source.readyState === OPEN));
    source.addEventListener('error', () => {
      setOpen(source.readyState === OPEN);
      if (source.readyState !== CLOSED) return;
      // Some browsers close the source as the page is left. That is no refusal, and such a page runs no more timers.
      subscriber.add(after(0, () => subscriber.error(new SocketError('gave-up', `${streamName(url)} was refused`))));
    });
    return () => {
      source.close();
      setOpen(false);
    };
  });
}
