import { Disconnection } from '../retry.js';
import { describe, redact } from '../socket-error.js';
import type { ClientControl, StateListener } from './adapter.js';
import { connectError, refusal } from './errors.js';
import { reconnectsAutomatically, watchHttpConnection, type SignalRConnection } from './signalr-connection.js';
import { RECHECK_INTERVAL, when } from './when.js';

interface SignalRControl extends ClientControl {
  /**
   * Settles as `action` does, or never if the connection is lost first. The client would send a late result over its
   * next connection, and the server closes a connection that sends a result for an unknown call.
   */
  onThisConnection(action: () => unknown): Promise<unknown>;
}

// A callback can't be removed from a connection, so each connection gets one control, whatever hubs come and go.
const controls = /* @__PURE__ */ new WeakMap<SignalRConnection, SignalRControl>();

export function controlOf(connection: SignalRConnection): SignalRControl {
  if (!controls.has(connection)) controls.set(connection, createControl(connection));
  return controls.get(connection)!;
}

/** Starts and stops one SignalR connection, and passes its changes of state to the hubs that use it. */
function createControl(connection: SignalRConnection): SignalRControl {
  const listeners = new Set<StateListener>();
  const is = (state: string): boolean => connection.state === state;
  const notify = (action: (listener: StateListener) => void): void => [...listeners].forEach(action);
  /** How the latest connection or start ended. */
  let end = new Disconnection();
  let connectionsLost = 0;
  let connectTimeout = Infinity;
  /** True until the start that this control has begun is settled. Only then is its outcome reported. */
  let isStarting = false;
  let isAboutToStop = false;
  let cancelCheck: (() => void) | undefined;

  /** Tells `targets` the client's state. Every change is read from the client here, whatever has announced it. */
  function report(targets = [...listeners]): void {
    cancelCheck?.();
    if (isStarting) return;
    if (is('Reconnecting')) cancelCheck = when(() => !is('Reconnecting'), report, RECHECK_INTERVAL);
    for (const listener of targets) {
      if (is('Connected')) listener.connected(false);
      else if (is('Reconnecting')) listener.retrying(end);
      else listener.stopped(end);
    }
  }

  function onLoss(): void {
    connectionsLost++;
    report();
  }

  async function startClient(): Promise<void> {
    isStarting = true;
    // A hub that is disposed at once, as under React's StrictMode, then costs no connection.
    await Promise.resolve();
    end = new Disconnection();
    try {
      if (listeners.size) await connection.start();
    } catch (cause) {
      // A server that refuses in `OnConnectedAsync` may close so soon that `start` rejects.
      if (end.info.error?.code !== 'remote') end = toFailedStart(cause);
    }
    isStarting = false;
    report();
  }

  connection.onclose(onLoss);
  connection.onreconnecting(onLoss);
  connection.onreconnected(() => report());
  watchHttpConnection(connection, {
    aroundStart(start) {
      notify((listener) => listener.trying());
      return start().catch((cause) => {
        if (is('Reconnecting')) notify((listener) => listener.retrying(toFailedStart(cause)));
        throw cause;
      });
    },
    onStop() {
      // A client that has timed out its server stays 'Connected' until its transport has closed, which may take long.
      if (is('Connected')) notify((listener) => listener.trying());
    },
    aroundClose(close, error) {
      const reason = redact(error?.message ?? '');
      // The client stops itself when the server forbids reconnecting.
      end =
        is('Disconnecting') && reconnectsAutomatically(connection)
          ? refusal(error ?? 'The server closed the connection')
          : new Disconnection(undefined, {
              reason,
              code: /code: 1009|maximum message size/.test(reason) ? 1009 : 1006,
            });
      close();
      onLoss();
    },
    tokenTimeout: () => connectTimeout,
  });

  return {
    client: connection,
    isConnected: () => is('Connected'),
    // The client logs an error if it is stopped in mid-start.
    isStarting: () => is('Connecting'),
    isStopping: () => isAboutToStop || is('Disconnecting'),
    start(listener, timeout) {
      connectTimeout = timeout;
      const cancelWait = when(
        () => !is('Connecting'),
        () => {
          listeners.add(listener);
          if (is('Disconnected') && !isStarting) void startClient();
          else report([listener]);
        },
      );
      return () => {
        cancelWait();
        listeners.delete(listener);
      };
    },
    stop() {
      const stop = (): void => {
        isAboutToStop = false;
        connection.stop().catch(() => {});
      };
      // A client that is stopped inside an `onreconnecting` callback stays 'Disconnecting' for good.
      isAboutToStop = is('Reconnecting');
      if (isAboutToStop) queueMicrotask(stop);
      else stop();
    },
    onThisConnection(action) {
      const lost = connectionsLost;
      return new Promise((resolve) => resolve(action())).finally(
        () => lost === connectionsLost || new Promise(() => {}),
      );
    },
  };
}

function toFailedStart(cause: unknown): Disconnection {
  // The client keeps the HTTP status only in the text of its error.
  const status = Number(/status code '(\d{3})/i.exec(describe(cause))?.[1]) || undefined;
  return new Disconnection(connectError(cause), { status });
}
