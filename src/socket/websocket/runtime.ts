import { hasMethods } from '../../errors/arguments.js';

// Where implementations of WebSocket differ.

/** @inline */
export type SocketConstructor = new (url: string, protocols?: string[]) => object;

/** What is used of a standard socket, whose type a project may lack, and what the `ws` package adds. */
export interface RawSocket extends EventTarget {
  binaryType: string;
  readonly readyState: number;
  readonly bufferedAmount: number;
  send(frame: unknown): void;
  close(code: number, reason?: string): void;
  terminate?(): void;
  readonly _socket?: { readonly bytesRead: number; readonly _handle?: Handle | null } | null;
}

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
  return (
    !!globalThis.process?.versions?.node && (prototype as Record<symbol, unknown>)[Symbol.toStringTag] === 'WebSocket'
  );
}

/** What follows the URL in a call of `WebSocket`. Throws if there are headers, and it can't send any. */
export function argumentsFor(
  WebSocket: SocketConstructor,
  protocols: string[],
  headers: object | undefined,
): unknown[] {
  if (!headers) return [protocols];
  if (isBuiltIntoNode(WebSocket)) return [{ protocols, headers }];
  // That of `ws` is an emitter, and React Native's declares the parameter.
  if (hasMethods(WebSocket.prototype, 'on') || WebSocket.length > 2) return [protocols, { headers }];
  throw new TypeError("options.headers can't be sent by this runtime's WebSocket: use the URL, protocols or handshake");
}

// Only `ws` shows a frame that is partly through, and only in fields that aren't public. Without them, these never change.

export function bytesRead(socket: RawSocket): number | undefined {
  return socket._socket?.bytesRead;
}

/** What is left of the write under way. Node joins all that waits into one, and `bufferedAmount` moves only after it. */
export function bytesInWrite(socket: RawSocket): number | undefined {
  const handle = socket._socket?._handle;
  return (handle?._parent ?? handle)?.writeQueueSize;
}
