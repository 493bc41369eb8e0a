import { merge, Observable, filter, map, ignoreElements, takeUntil, tap } from 'rxjs';
import { fromEvent } from '../../adapters/from-event.js';
import { checkFunction, checkString, hasMethods, refuse } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import { reportDropped } from '../report-dropped.js';
import { SocketError } from '../socket-error.js';
import type { Channel } from './channel.js';

/** A `MessagePort`, `Worker`, worker scope, `BroadcastChannel` or `Window`, of the browser or of Node. */
export interface Port {
  postMessage(message: never, ...rest: never[]): void;
}

export interface PortOptions {
  /**
   * The origin of the other side, which is required for a `Window`. `'*'` is allowed only for another window, such as
   * a sandboxed frame, because messages are then accepted from that window alone.
   */
  origin?: string | undefined;
  /** Receives an error for each message that is dropped. Default: it is reported as unhandled, or logged in Node. */
  onError?: ((error: SocketError) => void) | undefined;
}

export const PORT_CHECKS = { origin: checkString, onError: checkFunction };

export function openPort(port: Port, options: PortOptions): Channel {
  // A string isn't quoted, since it may be a URL with a token.
  if (!hasMethods(port, 'postMessage'))
    refuse('port', 'a MessagePort, Worker, BroadcastChannel or Window', typeof port === 'string' ? Object(port) : port);
  const { onError = reportDropped } = options;
  const onMessageError = (): void => reportTo(onError, new SocketError('decode', "Couldn't deserialise a message"));
  // `window` is one of the few properties that can be read from a cross-origin window.
  if ((port as Partial<Window>).window === port) return openWindow(port as Window, options.origin, onMessageError);

  const events = merge(
    fromEvent<unknown>(port as MessagePort, 'message'),
    callOnEach(fromEvent(port as MessagePort, 'messageerror'), onMessageError),
  );
  // Node's `Worker` is an `EventEmitter`, so it emits the data itself and not a `MessageEvent`.
  const data = hasMethods(port, 'addEventListener')
    ? events.pipe(
        map((event) => (event as MessageEvent<unknown>).data),
        takeUntil(fromEvent<Event>(port as MessagePort, 'close')),
      )
    : events.pipe(takeUntil(fromEvent<number>(port as MessagePort, 'exit')));
  return {
    messages: new Observable((subscriber) => {
      // Node's `Worker` has this `threadId` once it has exited.
      if ((port as { threadId?: number }).threadId === -1) return subscriber.complete();
      data.subscribe(subscriber);
      (port as Partial<MessagePort>).start?.();
    }),
    post: (message) => (port as MessagePort).postMessage(message),
    onError: reportDropped,
  };
}

/** Messages from another window arrive at this one, so that is where to listen, whichever window was given. */
function openWindow(other: Window, given: string | undefined, onMessageError: () => void): Channel {
  const isSelf = other === window;
  const origin = given === '*' && !isSelf ? given : toOrigin(given);
  const on = (name: 'message' | 'messageerror'): Observable<MessageEvent<unknown>> =>
    fromEvent(window, name).pipe(
      filter((event) => (isSelf || event.source === other) && (origin === '*' || event.origin === origin)),
    );
  return {
    messages: merge(on('message').pipe(map((event) => event.data)), callOnEach(on('messageerror'), onMessageError)),
    post: (message) => other.postMessage(message, origin),
    onError: reportDropped,
  };
}

/** Calls `callback` for each event, and emits nothing. */
function callOnEach(events: Observable<unknown>, callback: () => void): Observable<never> {
  return events.pipe(tap(callback), ignoreElements());
}

function toOrigin(given: string | undefined): string {
  try {
    const { origin } = new URL(given!);
    if (origin !== 'null') return origin;
  } catch {
    // Text that is no URL gets the error below.
  }
  return refuse('options.origin', "the origin of the other window, such as 'https://example.com'", given);
}
