import { Observable, share } from 'rxjs';
import { checkBoolean, checkFunction, checkOptions } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import { EventStream } from '../../stream/event-stream.js';
import { checkUrl, parseUrl } from '../address.js';
import { checkNames } from '../names.js';
import { redact, SocketError } from '../socket-error.js';

export interface ServerEventsOptions<T> {
  /** The names to listen to. Default: `['message']`, which is what an event without a name is called. */
  events?: readonly string[] | undefined;
  /** Turns an event's text into a value, and may throw to reject it. Default: the text as it is. */
  decode?: ((data: string, event: { type: string; lastEventId: string }) => T) | undefined;
  withCredentials?: boolean | undefined;
  /** The constructor. Default: the global one, which Node 20 lacks. */
  EventSource?: (new (url: string, init: { withCredentials: boolean }) => object) | undefined;
  /** Takes what `decode` throws. Without it, that goes where RxJS's unhandled errors go. */
  onError?: ((error: SocketError) => void) | undefined;
}

const CLOSED = 2;

/**
 * Server-sent events, over one connection that is open while there are subscribers. `EventSource` reconnects by
 * itself. When it gives up, as on an HTTP error status, the stream fails with a `SocketError`.
 */
export function fromServerEvents<T = string>(url: string | URL, options: ServerEventsOptions<T> = {}): EventStream<T> {
  checkUrl(url, parseUrl);
  checkOptions(options, {
    events: checkNames,
    decode: checkFunction,
    withCredentials: checkBoolean,
    EventSource: checkFunction,
    onError: checkFunction,
  });
  const { events = ['message'], decode = (data) => data as T, withCredentials = false, onError } = options;

  const connection = new Observable<T>((subscriber) => {
    const Source = options.EventSource ?? globalThis.EventSource;
    if (!Source) throw new TypeError('This runtime has no EventSource: pass one as options.EventSource');
    const address = parseUrl(url);
    const source = new Source(address, { withCredentials }) as EventSource;
    for (const name of new Set(events)) {
      source.addEventListener(name, ({ data, type, lastEventId }: MessageEvent<string | undefined>) => {
        // The source's own `open` and `error` events share their names with the server's, and have no data.
        if (data === undefined) return;
        try {
          subscriber.next(decode(data, { type, lastEventId }));
        } catch (cause) {
          reportTo(onError, new SocketError('decode', "Couldn't decode a server-sent event", cause));
        }
      });
    }
    source.addEventListener('error', () => {
      if (source.readyState === CLOSED)
        subscriber.error(new SocketError('gave-up', `The event stream of ${redact(address)} was refused`));
    });
    return () => source.close();
  }).pipe(share());
  return new EventStream((subscriber) => connection.subscribe(subscriber), {
    owner: connection,
    name: 'server events',
  });
}
