import { hasMethods } from '../../errors/arguments.js';

// This file covers the differences between implementations of WebSocket.

/** @inline */
export type SocketConstructor = new (url: string, protocols?: string[]) => object;

/** The members of a standard WebSocket that Belfry uses, and those that the `ws` package adds. */
export interface RawSocket extends EventTarget {
  binaryType: string;
  readonly readyState: number;
  readonly bufferedAmount: number;
  send(frame: unknown): void;
  close(code: number, reason?: string): void;
  terminate?(): void;
  on?(name: 'unexpected-response', listener: RefusalListener): void;
  off?(name: 'unexpected-response', listener: RefusalListener): void;
  readonly _socket?: { readonly bytesRead: number; readonly _handle?: Handle | null } | null;
}

export type RefusalListener = (
  request: unknown,
  response: { statusCode: number; headers: Record<string, string | undefined> },
) => void;

interface Handle {
  readonly writeQueueSize?: number;
  /** The TCP handle below one for TLS. */
  readonly _parent?: Handle | null;
}

export function findWebSocket(given: SocketConstructor | undefined): SocketConstructor {
  const found = given ?? globalThis.WebSocket;
  if (found) return found;
  throw new TypeError(
    "This runtime has no WebSocket: install the 'ws' package and pass its WebSocket as options.WebSocket",
  );
}

export function isBuiltIntoNode({ prototype }: SocketConstructor): boolean {
  const members = prototype as Record<symbol, unknown>;
  // jsdom's WebSocket has the same tag, but only Node's extends an `EventTarget` that Node can inspect.
  return members[Symbol.toStringTag] === 'WebSocket' && Symbol.for('nodejs.util.inspect.custom') in members;
}

/** Returns the constructor's arguments after the URL. Throws if there are headers and it can't send them. */
export function argumentsFor(
  WebSocket: SocketConstructor,
  protocols: string[],
  headers: object | undefined,
): unknown[] {
  if (!headers) return [protocols];
  if (isBuiltIntoNode(WebSocket)) return [{ protocols, headers }];
  // The WebSocket of `ws` is an emitter, and React Native's declares a third parameter.
  if (hasMethods(WebSocket.prototype, 'on') || WebSocket.length > 2) return [protocols, { headers }];
  throw new TypeError("options.headers can't be sent by this runtime's WebSocket: use the URL, protocols or handshake");
}

// Only `ws` shows the progress of a frame, and only in fields that aren't public. Elsewhere these return `undefined`.

export function bytesRead(socket: RawSocket): number | undefined {
  return socket._socket?.bytesRead;
}

/** The bytes left of the current write. Node joins waiting frames into one write, and updates `bufferedAmount` after it. */
export function bytesInWrite(socket: RawSocket): number | undefined {
  const handle = socket._socket?._handle;
  return (handle?._parent ?? handle)?.writeQueueSize;
}
