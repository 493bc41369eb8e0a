import { hasMethods, refuse } from '../../errors/arguments.js';
import { describe, SocketError } from '../socket-error.js';
import type { Adapter } from './adapter.js';
import { Hub, type HubOptions } from './hub.js';
import { connectError, remoteError } from './errors.js';
import { invoke, type SignalRConnection } from './signalr-connection.js';
import { controlOf } from './signalr-control.js';
import type { HubContract, UntypedContract } from './types.js';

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

function toAdapter(connection: SignalRConnection): Adapter {
  const control = controlOf(connection);
  return {
    ...control,
    acknowledgesJoins: true,
    ignoresCase: true,
    on(name, listener) {
      const callback = (...args: unknown[]): unknown => {
        const handler = listener(args);
        return handler && control.onThisConnection(() => handler(...args));
      };
      connection.on(name, callback);
      return () => connection.off(name, callback);
    },
    send: (call) => connection.send(...call),
    invoke: (call, wanted) => invoke(connection, call, wanted),
    toError,
    stream(call, observer) {
      const subscription = connection.stream(...call).subscribe({
        next: (item) => observer.next(item),
        // The client fails its streams just before it announces a lost connection, and that must be known first.
        error: (error) => queueMicrotask(() => observer.error(error)),
        complete: () => observer.complete(),
      });
      return () => subscription.dispose();
    },
  };
}

/** The client has no classes for these kinds of error. It passes on the server's message in a plain `Error`. */
function toError(cause: unknown): SocketError {
  const text = describe(cause);
  if ((cause as Error | undefined)?.constructor?.name === 'Error' && !/^(Cannot send|WebSocket is not)/.test(text))
    return remoteError(cause);
  return /circular|cyclic|bigint/i.test(text)
    ? new SocketError('encode', "Couldn't encode a call", cause)
    : connectError(cause);
}
