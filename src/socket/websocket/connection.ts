import { fromEvent, Observable, Subject, timer } from 'rxjs';
import { Sink } from '../../stream/sink.js';
import { Disconnection, type CloseInfo } from '../retry.js';
import { ask, describe, redact, SocketError } from '../socket-error.js';
import type { Frame } from './codec.js';
import { bytesInWrite, bytesRead, type RawSocket } from './runtime.js';

export interface Connection {
  readonly socket: RawSocket;
  readonly frames: Observable<string | ArrayBuffer>;
  /** How much `send` has taken, counted as `bufferedAmount` counts it. */
  accepted: number;
  /** Returns false, with nothing sent, once the connection has begun to close. Throws a `SocketError` for a refusal. */
  send(frame: Frame): boolean;
}

/** The code and reason to close with. */
export type Farewell = [code: number, reason?: string];

const OPEN = 1;
const CLOSED = 3;

/** How long a closing connection may stand still. Left alone, `ws` would keep the process for 30 seconds. */
const LINGER = 3000;

/** One WebSocket. Emits once, when it opens, and errors with a `Disconnection` when it closes. Unsubscribing closes it. */
export function connect(url: string, create: () => RawSocket, farewell: () => Farewell): Observable<Connection> {
  return new Observable((subscriber) => {
    let socket: RawSocket;
    try {
      socket = create();
    } catch (refusal) {
      // Not kept as the cause: browsers quote the whole URL in it.
      throw new Disconnection(new SocketError('connect', `Can't connect to ${redact(url)}: ${describe(refusal)}`));
    }
    const frames = new Subject<string | ArrayBuffer>();
    const connection: Connection = {
      socket,
      frames,
      accepted: 0,
      send(frame) {
        if (socket.readyState !== OPEN || subscriber.closed) return false;
        const before = socket.bufferedAmount;
        ask('encode', 'WebSocket.send', () => socket.send(frame));
        // What the system takes at once never shows in `bufferedAmount`.
        connection.accepted += Math.max(
          socket.bufferedAmount - before,
          (frame as ArrayBuffer).byteLength ?? (frame as string).length ?? 0,
        );
        return true;
      },
    };
    let opened = false;
    let fault: string | undefined;
    const on = <E>(name: string, handler: (event: E) => void): void =>
      subscriber.add(fromEvent<E>(socket as never, name).subscribe(new Sink({ next: handler })));

    function end({ code = 1006, reason, wasClean }: Partial<CloseInfo>): void {
      const why = fault || `closed with code ${code}`;
      const error =
        opened && !fault ? undefined : new SocketError('connect', `The connection to ${redact(url)} failed: ${why}`);
      // In the words of `ws`, which alone tells.
      const status = Number(/server response: (\d+)/.exec(why)?.[1]) || undefined;
      subscriber.error(new Disconnection(error, { code, reason, wasClean, status }));
    }

    socket.binaryType = 'arraybuffer';
    on('open', () => {
      opened = true;
      subscriber.next(connection);
    });
    on<MessageEvent<string | ArrayBuffer>>('message', ({ data }) => frames.next(data));
    on<{ message?: string }>('error', ({ message }) => {
      fault = message;
      // A close event doesn't always follow. Once open, one that does may bring the server's code.
      if (opened) subscriber.add(timer(0).subscribe(new Sink({ next: () => end({}) })));
      else end({});
    });
    on('close', end);

    return () => {
      frames.complete();
      if (socket.readyState !== CLOSED) close(socket, farewell());
    };
  });
}

/** Lets what is buffered go out, for as long as anything moves. */
function close(socket: RawSocket, farewell: Farewell): void {
  let watchdog: ReturnType<typeof setTimeout> | undefined;
  const watch = (before?: string): void => {
    const traffic = [bytesRead(socket), bytesInWrite(socket), socket.bufferedAmount].join();
    if (traffic === before) socket.terminate!();
    else watchdog = setTimeout(watch, LINGER, traffic);
  };
  // `ws` raises an error for a cancelled attempt, and Node would crash if nobody listened.
  const ignore = (): void => {};
  const release = (): void => {
    clearTimeout(watchdog);
    socket.removeEventListener('error', ignore);
  };
  socket.addEventListener('error', ignore);
  socket.addEventListener('close', release, { once: true });
  socket.close(...farewell);
  if (socket.terminate && socket.readyState !== CLOSED) watch();
}
