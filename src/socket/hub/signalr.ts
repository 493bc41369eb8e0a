import { hasMethods, refuse } from '../../errors/arguments.js';
import { after } from '../../retry/zone.js';
import { Disconnection } from '../retry.js';
import { describe, SocketError } from '../socket-error.js';
import type { Adapter, StateListener } from './adapter.js';
import { Hub, type HubOptions } from './hub.js';
import { connectError, refusal, remoteError } from './errors.js';
import type { HubContract, UntypedContract } from './types.js';

/**
 * The members of a `HubConnection` of `@microsoft/signalr` that Belfry uses.
 * @inline
 */
interface SignalRConnection {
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

/**
 * Returns a hub over a SignalR connection. The hub starts the connection on first use, and stops it when it is closed,
 * disposed or idle.
 *
 * @typeParam Contract The server's `events`, `methods` and `streams`, each as an object of function signatures.
 *
 * @example
 * ```ts
 * import { HubConnectionBuilder } from '@microsoft/signalr';
 * import { fromSignalR } from 'belfry/hub';
 *
 * interface Chat {
 *   events: { said(text: string): void };
 *   methods: { Say(text: string): number };
 * }
 *
 * const hub = fromSignalR<Chat>(new HubConnectionBuilder().withUrl('/chat').withAutomaticReconnect().build());
 * hub.event('said').subscribe((text) => console.log(text));
 * await hub.invoke('Say', 'hello');
 * ```
 */
export function fromSignalR<Contract extends HubContract = UntypedContract>(
  connection: SignalRConnection,
  options?: HubOptions,
): Hub<Contract> {
  if (!hasMethods(connection, 'start', 'stop', 'invoke', 'stream', 'on', 'onreconnecting'))
    // A string isn't quoted, since it may be a URL with a token.
    refuse('connection', 'a HubConnection of @microsoft/signalr', Object(connection));
  return new Hub(toAdapter(connection), options);
}

/** How often the state is checked while someone else's `start` or `stop` is in progress, in ms. */
const POLL_INTERVAL = 20;

function toAdapter(connection: SignalRConnection): Adapter {
  const rethrow = (error: unknown): never => {
    throw toCallError(error);
  };
  return {
    client: connection,
    acknowledgesJoins: true,
    isConnected: () => connection.state === 'Connected',
    start: (listener) => start(connection, listener),
    stop: () => void connection.stop().catch(() => {}),
    on(name, listener) {
      const callback = (...args: unknown[]): unknown => listener(args)?.(...args);
      connection.on(name, callback);
      return () => connection.off(name, callback);
    },
    send: (call) => connection.send(...call).catch(rethrow),
    invoke: (call) => connection.invoke(...call).catch(rethrow),
    stream(call, observer) {
      const subscription = connection.stream(...call).subscribe({
        next: (item) => observer.next(item),
        // The client fails its streams just before it announces a lost connection, and that must be known first.
        error: (error) => queueMicrotask(() => observer.error(toCallError(error))),
        complete: () => observer.complete(),
      });
      return () => subscription.dispose();
    },
  };
}

function start(connection: SignalRConnection, listener: StateListener): () => void {
  const listeners = listenersOf(connection);
  let cancelPoll: (() => void) | undefined;

  function proceed(): void {
    const { state } = connection;
    // The client has no callback for the end of these two states, and refuses to start during them.
    if (state === 'Connecting' || state === 'Disconnecting') return void (cancelPoll = after(POLL_INTERVAL, proceed));
    listeners.add(listener);
    if (state === 'Connected') listener.connected(false);
    else if (state === 'Reconnecting') listener.retrying();
    else
      connection.start().then(
        () => connection.state === 'Connected' && listener.connected(false),
        (error: unknown) => listener.stopped(toDisconnection(error)),
      );
  }

  proceed();
  return () => {
    cancelPoll?.();
    listeners.delete(listener);
  };
}

// A callback can't be removed from a connection, so each connection gets one set of them, whatever hubs come and go.
const listenersByConnection = /* @__PURE__ */ new WeakMap<SignalRConnection, Set<StateListener>>();

function listenersOf(connection: SignalRConnection): Set<StateListener> {
  const known = listenersByConnection.get(connection);
  if (known) return known;
  const listeners = new Set<StateListener>();
  const notify = (action: (listener: StateListener) => void): void => [...listeners].forEach(action);
  let wasReconnecting = connection.state === 'Reconnecting';
  listenersByConnection.set(connection, listeners);
  connection.onreconnecting(() => {
    wasReconnecting = true;
    notify((listener) => listener.retrying());
  });
  connection.onreconnected(() => {
    wasReconnecting = false;
    notify((listener) => listener.connected(false));
  });
  connection.onclose((error) => {
    const isOrderly = !error || error.message.startsWith('Server returned an error on close');
    // A client that could have reconnected, and didn't try, was told not to.
    const isRefused = isOrderly && !wasReconnecting && reconnectsAutomatically(connection);
    wasReconnecting = false;
    notify((listener) =>
      listener.stopped(isRefused ? refusal(error ?? 'The server closed the connection') : toDisconnection(error)),
    );
  });
  return listeners;
}

/** No public member reveals `withAutomaticReconnect`, so this looks for the retry policy that it gives the client. */
function reconnectsAutomatically(connection: SignalRConnection): boolean {
  return Object.values(connection).some((field) => hasMethods(field, 'nextRetryDelayInMilliseconds'));
}

function toDisconnection(cause: unknown): Disconnection {
  if (!cause) return new Disconnection();
  const error = connectError(cause);
  return new Disconnection(error, { status: Number(/status code '(\d{3})'/i.exec(describe(cause))?.[1]) || undefined });
}

/** The client has no classes for these kinds of error. It passes on the server's message in a plain `Error`. */
function toCallError(cause: unknown): SocketError {
  const text = describe(cause);
  if ((cause as Error | undefined)?.constructor?.name === 'Error' && !/^(Cannot send|WebSocket is not)/.test(text))
    return remoteError(cause);
  return /circular|cyclic|bigint/i.test(text)
    ? new SocketError('encode', "Couldn't encode a call", cause)
    : connectError(cause);
}
