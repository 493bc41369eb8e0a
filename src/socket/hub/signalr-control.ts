import { hasMethods } from '../../errors/arguments.js';
import { after } from '../../zone/zone.js';
import { Disconnection } from '../retry.js';
import { describe, redact } from '../socket-error.js';
import type { StateListener } from './adapter.js';
import { connectError, refusal } from './errors.js';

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

/** How often the state is checked while a `start` or `stop` is in progress, in ms. */
const POLL_INTERVAL = 20;

// A callback can't be removed from a connection, so each connection gets one control, whatever hubs come and go.
const controls = /* @__PURE__ */ new WeakMap<SignalRConnection, SignalRControl>();

export function controlOf(connection: SignalRConnection): SignalRControl {
  if (!controls.has(connection)) controls.set(connection, new SignalRControl(connection));
  return controls.get(connection)!;
}

/** Starts and stops one SignalR connection, and passes its changes of state to the hubs that use it. */
class SignalRControl {
  readonly #connection: SignalRConnection;
  readonly #listeners = new Set<StateListener>();
  /** Exists while the client must not be stopped, and records whether to stop it afterwards. */
  #postponed: { stop: boolean } | undefined;
  #wasReconnecting: boolean;
  #connectionsLost = 0;

  constructor(connection: SignalRConnection) {
    this.#connection = connection;
    this.#wasReconnecting = connection.state === 'Reconnecting';
    connection.onreconnecting(() => {
      this.#wasReconnecting = true;
      this.#connectionsLost++;
      // A client that is stopped inside this callback stays 'Disconnecting' for good.
      queueMicrotask(this.#postponeStop());
      this.#notify((listener) => listener.retrying());
    });
    connection.onreconnected(() => {
      this.#wasReconnecting = false;
      this.#notify((listener) => listener.connected(false));
    });
    connection.onclose((error) => {
      const isOrderly = !error || error.message.startsWith('Server returned an error on close');
      // If the client could have reconnected and didn't try, the server has forbidden it.
      const isRefused = isOrderly && !this.#wasReconnecting && reconnectsAutomatically(connection);
      const end = isRefused
        ? refusal(error ?? 'The server closed the connection')
        : new Disconnection(undefined, { reason: redact(error?.message ?? '') });
      this.#wasReconnecting = false;
      this.#connectionsLost++;
      this.#notify((listener) => listener.stopped(end));
    });
  }

  start(listener: StateListener, timeout: number): () => void {
    let cancelPoll: (() => void) | undefined;
    const proceed = (): void => {
      const { state } = this.#connection;
      if (this.#postponed) this.#postponed.stop = false;
      // The client has no callback for the end of these states, and refuses to start during them.
      else if (state === 'Connecting' || state === 'Disconnecting')
        return void (cancelPoll = after(POLL_INTERVAL, proceed));
      this.#listeners.add(listener);
      if (state === 'Connected') listener.connected(false);
      else if (state === 'Reconnecting') listener.retrying();
      else if (!this.#postponed) this.#startClient(timeout);
    };
    proceed();
    return () => {
      cancelPoll?.();
      this.#listeners.delete(listener);
    };
  }

  stop(): void {
    if (this.#postponed) this.#postponed.stop = true;
    else this.#connection.stop().catch(() => {});
  }

  /**
   * Settles as `action` does, or never if the connection is lost first. The client would send a late result over its
   * next connection, and the server closes a connection that sends a result for an unknown call.
   */
  onThisConnection(action: () => unknown): Promise<unknown> {
    const lost = this.#connectionsLost;
    return new Promise((resolve) => resolve(action())).finally(
      () => lost === this.#connectionsLost || new Promise(() => {}),
    );
  }

  /** The client logs an error if it is stopped in mid-start, so a start runs until it ends or `timeout` has passed. */
  #startClient(timeout: number): void {
    const allowStop = this.#postponeStop();
    let hasTimedOut = false;
    const cancelTimer = after(timeout, () => {
      hasTimedOut = true;
      allowStop();
      this.stop();
    });
    void this.#connection
      .start()
      .then(
        () => undefined,
        (cause) => toFailedStart(cause, !hasTimedOut && reconnectsAutomatically(this.#connection)),
      )
      .then((failure) => {
        cancelTimer();
        allowStop();
        if (failure) this.#notify((listener) => listener.stopped(failure));
        else if (this.#connection.state === 'Connected') this.#notify((listener) => listener.connected(false));
      });
  }

  /** Makes `stop` wait until the returned function is called. */
  #postponeStop(): () => void {
    const postponed = (this.#postponed = { stop: false });
    return () => {
      if (this.#postponed !== postponed) return;
      this.#postponed = undefined;
      if (postponed.stop) this.stop();
    };
  }

  #notify(action: (listener: StateListener) => void): void {
    [...this.#listeners].forEach(action);
  }
}

/** No public member reveals `withAutomaticReconnect`, so this looks for the retry policy that it gives the client. */
function reconnectsAutomatically(connection: SignalRConnection): boolean {
  return Object.values(connection).some((field) => hasMethods(field, 'nextRetryDelayInMilliseconds'));
}

/** @param mayBeRefusal Whether an orderly close means that the server has turned the client away. */
function toFailedStart(cause: unknown, mayBeRefusal: boolean): Disconnection {
  // A server that refuses in `OnConnectedAsync` may close so soon that `start` rejects, and `onclose` is never called.
  if (mayBeRefusal && /^Server returned an error on close|was stopped before the hub handshake/.test(describe(cause)))
    return refusal(cause);
  // The client keeps the HTTP status only in the text of its error.
  const status = Number(/status code '(\d{3})/i.exec(describe(cause))?.[1]) || undefined;
  return new Disconnection(connectError(cause), { status });
}
