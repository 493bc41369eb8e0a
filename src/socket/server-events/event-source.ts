import { Observable } from 'rxjs';
import { redact, SocketError } from '../socket-error.js';
import type { ServerEvent } from './event-reader.js';

const CLOSED = 2;

/** The events called `names` of one `EventSource`, which reconnects by itself. */
export function listenTo(url: string, create: () => object, names: Iterable<string>): Observable<ServerEvent> {
  return new Observable((subscriber) => {
    const source = create() as EventSource;
    for (const name of names) {
      source.addEventListener(name, ({ data, type, lastEventId }: MessageEvent<string | undefined>) => {
        // The source's own `open` and `error` events share their names with the server's, and have no data.
        if (data !== undefined) subscriber.next({ data, type, lastEventId });
      });
    }
    source.addEventListener('error', () => {
      if (source.readyState === CLOSED)
        subscriber.error(new SocketError('gave-up', `The event stream of ${redact(url)} was refused`));
    });
    return () => source.close();
  });
}
