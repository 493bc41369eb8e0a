import { after, outsideZone } from '../../zone/zone.js';
import type { Attempt, Connection } from '../engine/transport.js';
import { Disconnection, parseRetryAfter, type CloseInfo } from '../retry.js';
import { callUser, describe, redact, SocketError } from '../socket-error.js';
import type { Frame } from './codec.js';
import { bytesInWrite, bytesRead, type RawSocket, type RefusalListener } from './runtime.js';

export interface WebSocketConnection extends Connection<Frame> {
  readonly socket: RawSocket;
  /** How many bytes `send` has taken, counted as `bufferedAmount` counts them. */
  accepted: number;
}

export type CloseArguments = [code: number, reason?: string];

export interface ConnectionOptions {
  readonly url: string;
  readonly create: () => RawSocket;
  readonly maxBuffered: number;
  /** Called at the moment of closing. */
  readonly closeArguments: () => CloseArguments;
  readonly onOpen: (connection: WebSocketConnection) => void;
  readonly onFrame: (frame: string | ArrayBuffer) => void;
  readonly onEnd: (end: Disconnection) => void;
}

const OPEN = 1;
const CLOSED = 3;

/** How often a full buffer is checked, in ms. A WebSocket has no event for a buffer that has drained. */
const POLL_INTERVAL = 10;

/** How long a closing connection may make no progress. Left alone, `ws` would keep the process alive for 30 seconds. */
const CLOSE_TIMEOUT = 3000;

/** Opens one WebSocket, and closes it when `attempt` ends. */
export function openWebSocket(attempt: Attempt<Frame>, options: ConnectionOptions): void {
  const { url, onEnd } = options;
  let socket: RawSocket;
  try {
    socket = options.create();
  } catch (refusal) {
    // The refusal isn't kept as the cause, because browsers quote the whole URL in it.
    return onEnd(
      new Disconnection(new SocketError('connect', `Can't connect to ${redact(url)}: ${describe(refusal)}`)),
    );
  }
  let isOpen = false;
  let failure: string | undefined;
  let cancelPoll: (() => void) | undefined;

  const connection: WebSocketConnection = {
    socket,
    accepted: 0,
    send(frame) {
      if (socket.readyState !== OPEN || attempt.closed) return false;
      const before = socket.bufferedAmount;
      callUser('encode', 'WebSocket.send', () => socket.send(frame));
      // What the operating system takes at once never shows in `bufferedAmount`.
      connection.accepted += Math.max(
        socket.bufferedAmount - before,
        (frame as ArrayBuffer).byteLength ?? (frame as string).length ?? 0,
      );
      return true;
    },
    isBusy(resume) {
      const isFull = socket.bufferedAmount > options.maxBuffered && !attempt.closed;
      if (isFull) {
        cancelPoll?.();
        cancelPoll = after(POLL_INTERVAL, resume);
      }
      return isFull;
    },
  };

  function on<E>(name: string, listener: (event: E) => void): void {
    socket.addEventListener(name, listener as () => void);
    attempt.add(() => socket.removeEventListener(name, listener as () => void));
  }

  function end({ code = 1006, reason, wasClean, status }: Partial<CloseInfo>, requestedDelay = 0): void {
    const why = failure || `closed with code ${code}`;
    const error =
      isOpen && !failure ? undefined : new SocketError('connect', `The connection to ${redact(url)} failed: ${why}`);
    onEnd(Object.assign(new Disconnection(error, { code, reason, wasClean, status }), { requestedDelay }));
  }

  socket.binaryType = 'arraybuffer';
  on('open', () => {
    isOpen = true;
    options.onOpen(connection);
  });
  on<MessageEvent<string | ArrayBuffer>>('message', ({ data }) => options.onFrame(data));
  on<{ message?: string }>('error', ({ message }) => {
    failure = message;
    // A close event doesn't always follow. On an open connection it is worth a moment, as it has the server's code.
    if (isOpen) attempt.add(after(0, () => end({})));
    else end({});
  });
  on('close', end);
  // Only `ws` reveals the response to a refused upgrade.
  const onRefusal: RefusalListener = (_, { statusCode, headers }) => {
    failure = `Unexpected server response: ${statusCode}`;
    end({ status: statusCode }, parseRetryAfter(headers['retry-after']));
  };
  socket.on?.('unexpected-response', onRefusal);
  attempt.add(() => {
    cancelPoll?.();
    socket.off?.('unexpected-response', onRefusal);
    if (socket.readyState !== CLOSED) outsideZone(() => close(socket, options.closeArguments()));
  });
}

/** Closes `socket`. What it has buffered is still sent, for as long as the transfer makes progress. */
function close(socket: RawSocket, closeArguments: CloseArguments): void {
  let watchdog: ReturnType<typeof setTimeout> | undefined;
  const watchProgress = (before?: string): void => {
    const progress = [bytesRead(socket), bytesInWrite(socket), socket.bufferedAmount].join();
    if (progress === before) socket.terminate!();
    else watchdog = setTimeout(watchProgress, CLOSE_TIMEOUT, progress);
  };
  // `ws` raises an error for a cancelled attempt, and Node would crash if it had no listener.
  const ignore = (): void => {};
  const release = (): void => {
    clearTimeout(watchdog);
    socket.removeEventListener('error', ignore);
  };
  socket.addEventListener('error', ignore);
  socket.addEventListener('close', release, { once: true });
  socket.close(...closeArguments);
  if (socket.terminate && socket.readyState !== CLOSED) watchProgress();
}
