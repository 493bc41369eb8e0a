import { merge, Observable, filter, map, ignoreElements, takeUntil, tap } from 'rxjs';
import { fromEvent } from '../../adapters/from-event.js';
import { checkFunction, checkString, hasMethods, refuse } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import { SocketError } from '../socket-error.js';

/** A `MessagePort`, `Worker`, worker scope, `BroadcastChannel` or `Window`, of the browser or of Node. */
export interface Port {
  postMessage(message: never, ...rest: never[]): void;
}

export interface PortOptions {
  /**
   * Required for a `Window`: the origin of the other side. `'*'` is taken only for a window other than this one,
   * such as a sandboxed frame, since the sender is then checked too.
   */
  origin?: string | undefined;
  /** Takes the errors that cost one message. Without it, they go where RxJS's unhandled errors go. */
  onError?: ((error: SocketError) => void) | undefined;
}

export const PORT_CHECKS = { origin: checkString, onError: checkFunction };

export interface Channel {
  readonly messages: Observable<unknown>;
  post(message: unknown): void;
}

export function openPort(port: Port, options: PortOptions): Channel {
  if (!hasMethods(port, 'postMessage')) refuse('port', 'a MessagePort, Worker, BroadcastChannel or Window', port);
  const lose = (): void => reportTo(options.onError, new SocketError('decode', "Couldn't deserialise a message"));
  // One of the few things that a cross-origin window lets others read.
  if ((port as Partial<Window>).window === port) return openWindow(port as Window, options.origin, lose);

  const events = merge(
    fromEvent<unknown>(port as MessagePort, 'message'),
    failures(fromEvent(port as MessagePort, 'messageerror'), lose),
  );
  // Node's `Worker` is an emitter, and gives the data with no event around it.
  const data = hasMethods(port, 'addEventListener')
    ? events.pipe(
        map((event) => (event as MessageEvent<unknown>).data),
        takeUntil(fromEvent<Event>(port as MessagePort, 'close')),
      )
    : events.pipe(takeUntil(fromEvent<number>(port as MessagePort, 'exit')));
  return {
    messages: new Observable((subscriber) => {
      // That of a `Worker` of Node's which has exited.
      if ((port as { threadId?: number }).threadId === -1) return subscriber.complete();
      data.subscribe(subscriber);
      (port as Partial<MessagePort>).start?.();
    }),
    post: (message) => (port as MessagePort).postMessage(message),
  };
}

/** Messages from another window arrive at this one, so that is where to listen, whichever window was given. */
function openWindow(other: Window, given: string | undefined, lose: () => void): Channel {
  const isSelf = other === window;
  const origin = given === '*' && !isSelf ? given : toOrigin(given);
  const on = (name: 'message' | 'messageerror'): Observable<MessageEvent<unknown>> =>
    fromEvent(window, name).pipe(
      filter((event) => (isSelf || event.source === other) && (origin === '*' || event.origin === origin)),
    );
  return {
    messages: merge(on('message').pipe(map((event) => event.data)), failures(on('messageerror'), lose)),
    post: (message) => other.postMessage(message, origin),
  };
}

function failures(events: Observable<unknown>, lose: () => void): Observable<never> {
  return events.pipe(tap(lose), ignoreElements());
}

function toOrigin(given: string | undefined): string {
  try {
    const { origin } = new URL(given!);
    if (origin !== 'null') return origin;
  } catch {
    // Refused below.
  }
  return refuse('options.origin', "the origin of the other window, such as 'https://example.com'", given);
}
