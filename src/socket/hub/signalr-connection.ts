// What Belfry uses of SignalR's client, including the private parts. spec/hub/private-members.spec.ts checks those.
import type { Subscription } from 'rxjs';
import { hasMethods } from '../../errors/arguments.js';
import { after } from '../../zone/zone.js';
import type { Call } from './adapter.js';
import { RECHECK_INTERVAL } from './when.js';

/**
 * The members of a `HubConnection` of `@microsoft/signalr` that Belfry uses.
 * @inline
 */
export interface SignalRConnection {
  readonly state: string;
  start(): Promise<void>;
  stop(): Promise<void>;
  on(name: string, listener: (...args: unknown[]) => unknown): void;
  off(name: string, listener: (...args: unknown[]) => unknown): void;
  send(name: string, ...args: unknown[]): Promise<void>;
  invoke(name: string, ...args: unknown[]): Promise<unknown>;
  stream(
    name: string,
    ...args: unknown[]
  ): {
    subscribe(observer: { next(item: unknown): void; error(error: unknown): void; complete(): void }): {
      dispose(): void;
    };
  };
  onclose(callback: (error?: Error) => void): void;
  onreconnecting(callback: (error?: Error) => void): void;
  onreconnected(callback: () => void): void;
}

interface HttpTransport {
  onreceive: unknown;
  onclose: unknown;
  stop(): Promise<void>;
}

/** The object through which a `HubConnection` makes each of its connections. */
interface HttpConnection extends Record<string, unknown> {
  readonly features: { readonly reconnect?: boolean; readonly resend?: unknown };
  readonly transport?: HttpTransport;
  start: (format: unknown) => Promise<void>;
  stop: (error?: Error) => Promise<void>;
  onclose: (error?: Error) => void;
}

export interface HttpListener {
  /** Receives each try to connect, and calls `start` to make it. */
  aroundStart(start: () => Promise<void>): Promise<void>;
  /** Called when the client begins to end a connection. */
  onStop(): void;
  /** Receives each end of a connection, and calls `close` to let the client handle it. */
  aroundClose(close: () => void, error?: Error): void;
  /** Returns how long `accessTokenFactory` may take, in ms. */
  tokenTimeout(): number;
}

/**
 * Wraps the methods of the client's inner connection, to learn when it starts, stops and closes. The public callbacks
 * don't tell when an automatic try begins, or whether the server allows reconnecting. Also, if one of the app's
 * callbacks throws, the client doesn't call the later ones.
 */
export function watchHttpConnection(connection: SignalRConnection, listener: HttpListener): void {
  const http = (connection as { connection?: HttpConnection }).connection;
  // A stand-in for the client, in an app's tests, has only the public members.
  if (!http) return;
  const { start, stop, onclose } = http;
  let transport: HttpTransport | undefined;
  let cancelTimer: (() => void) | undefined;

  // A stateful reconnect may reopen its WebSocket after the client was told to stop. The client would then never finish
  // stopping, or the old session's messages would arrive on the next connection.
  function closeResumedSocket(): void {
    cancelTimer = after(RECHECK_INTERVAL, () => {
      closeResumedSocket();
      if (!http!.features.reconnect) transport?.stop().catch(() => {});
    });
  }

  http.start = (format) => {
    if (transport && http.features.resend) transport.onreceive = transport.onclose = null;
    return listener.aroundStart(() => start.call(http, format).then(() => void (transport = http.transport)));
  };
  http.stop = (error) => {
    listener.onStop();
    cancelTimer?.();
    if (http.features.resend) closeResumedSocket();
    return stop.call(http, error).finally(() => cancelTimer?.());
  };
  http.onclose = (error) => listener.aroundClose(() => onclose(error), error);
  limitTokenTime(http, listener);
}

/** A client that waits for a token can be neither stopped nor started, so the wait has to end. */
function limitTokenTime(http: HttpConnection, listener: HttpListener): void {
  for (const [key, options] of Object.entries(http)) {
    if (!hasMethods(options, 'accessTokenFactory')) continue;
    const { accessTokenFactory } = options as { accessTokenFactory: () => unknown };
    http[key] = {
      ...(options as object),
      accessTokenFactory: () =>
        new Promise((resolve, reject) => {
          const token = Promise.resolve(accessTokenFactory());
          const cancelTimer = after(listener.tokenTimeout(), () => reject(new Error('accessTokenFactory timed out')));
          void token.then(resolve, reject).then(cancelTimer);
        }),
    };
  }
}

/** Invokes `call`. The client keeps a call and its arguments until the reply, so it is made to forget when `wanted` closes. */
export function invoke(connection: SignalRConnection, call: Call, wanted?: Subscription): Promise<unknown> {
  const result = connection.invoke(...call);
  const { _callbacks: callbacks, _invocationId: nextId } = connection as {
    _callbacks?: unknown[];
    _invocationId?: number;
  };
  wanted?.add(() => delete callbacks?.[nextId! - 1]);
  return result;
}

/** No public member reveals `withAutomaticReconnect`, so this looks for the retry policy that it gives the client. */
export function reconnectsAutomatically(connection: SignalRConnection): boolean {
  return Object.values(connection).some((field) => hasMethods(field, 'nextRetryDelayInMilliseconds'));
}
