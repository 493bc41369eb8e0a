import { fromEvent, Observable, Subject } from 'rxjs';
import { withoutSecrets } from '../address.js';
import type { Frame } from './codec.js';
import type { CloseInfo } from './options.js';
import { describe, SocketError } from '../socket-error.js';

/** The error with which a connection, or an attempt at one, ends. */
export class Disconnection extends Error {
  readonly info: CloseInfo;

  constructor(
    error?: SocketError,
    { code, reason, wasClean }: CloseInfo = { code: 1006, reason: '', wasClean: false },
  ) {
    super();
    this.info = { code, reason, wasClean, error };
  }
}

export interface Connection {
  readonly frames: Observable<string | ArrayBuffer>;
  /** Returns false, with nothing sent, once the connection has begun to close. */
  send(frame: Frame): boolean;
  /** Drops the connection without waiting for the peer, where the implementation can. */
  abandon(): void;
}

export interface Target {
  readonly WebSocket: new (url: string, protocols?: string[]) => object;
  readonly protocols: string[];
  /** The code and reason to close with, asked at that moment. */
  farewell(): [code: number, reason?: string];
}

const OPEN = 1;

/** One WebSocket. Emits once, when it opens, and errors with a `Disconnection` when it closes. Unsubscribing closes it. */
export function connect(url: URL, target: Target): Observable<Connection> {
  return new Observable((subscriber) => {
    const socket = create(url, target);
    const frames = new Subject<string | ArrayBuffer>();
    let opened = false;
    let fault = '';
    const on = <E>(name: string, handler: (event: E) => void): void =>
      subscriber.add(fromEvent<E>(socket as never, name).subscribe(handler));

    socket.binaryType = 'arraybuffer';
    on('open', () => {
      opened = true;
      subscriber.next({
        frames,
        send(frame) {
          const isOpen = socket.readyState === OPEN && !subscriber.closed;
          if (isOpen) socket.send(frame as string);
          return isOpen;
        },
        abandon: () => socket.terminate?.(),
      });
    });
    on<MessageEvent<string | ArrayBuffer>>('message', ({ data }) => frames.next(data));
    // A close event always follows. Only `ws` says what went wrong.
    on<{ message?: string }>('error', ({ message }) => (fault = message ?? ''));
    on<CloseEvent>('close', (event) => {
      const why = fault || `closed with code ${event.code}`;
      const error =
        opened && !fault
          ? undefined
          : new SocketError('connect', `The connection to ${withoutSecrets(url)} failed: ${why}`);
      subscriber.error(new Disconnection(error, event));
    });

    return () => {
      frames.complete();
      if (socket.readyState > OPEN + 1) return;
      // `ws` raises an error for a cancelled attempt, and Node would crash if nobody listened.
      const ignore = (): void => {};
      socket.addEventListener('error', ignore);
      socket.addEventListener('close', () => socket.removeEventListener('error', ignore), { once: true });
      socket.close(...target.farewell());
    };
  });
}

function create(url: URL, { WebSocket, protocols }: Target): WebSocket & { terminate?(): void } {
  try {
    return new WebSocket(url.href, protocols) as WebSocket;
  } catch (refusal) {
    // Not kept as the cause: browsers quote the whole URL in it.
    throw new Disconnection(
      new SocketError('connect', `Can't connect to ${withoutSecrets(url)}: ${describe(refusal)}`),
    );
  }
}
