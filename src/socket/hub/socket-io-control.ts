import { Disconnection } from '../retry.js';
import { describe, redact } from '../socket-error.js';
import type { Call, ClientControl, StateListener } from './adapter.js';
import { connectError, refusal } from './errors.js';
import { dropRetries, listen, sharesConnection, type EngineSocket, type Socket } from './socket-io-client.js';
import { wasTooLarge, watchEngine, type CloseDetails } from './socket-io-engine.js';
import { Handshake } from './socket-io-handshake.js';

interface SocketIoControl extends ClientControl {
  /** The joins and leaves since the server was last heard from. They are sent again after a recovery. */
  readonly unconfirmed: Call[];
}

/**
 * How long a socket that has left a shared connection waits before it asks to be accepted again, in ms. A server that
 * reads both packets at once closes the connection of all namespaces, and it doesn't confirm the first.
 */
const REJOIN_DELAY = 250;

const controls = /* @__PURE__ */ new WeakMap<Socket, SocketIoControl>();

export function controlOf(socket: Socket): SocketIoControl {
  if (!controls.has(socket)) controls.set(socket, createControl(socket));
  return controls.get(socket)!;
}

/** Starts and stops one Socket.IO socket, and passes its changes of state to the hubs that use it. */
function createControl(socket: Socket): SocketIoControl {
  const manager = socket.io;
  const handshake = new Handshake(socket);
  const listeners = new Set<StateListener>();
  const unconfirmed: Call[] = [];
  let removers: (() => void)[] = [];
  /** True from a stop until the packets that the client has already read have been emitted. */
  let hasJustStopped = false;
  /** The connection that the socket has left last, the packet that says so, and the time. */
  let left: { engine: EngineSocket; packet: unknown; at: number } | undefined;

  const notify = (action: (listener: StateListener) => void): void => [...listeners].forEach(action);

  /**
   * Failures are passed on in a microtask, for two reasons. The client schedules its own retry just after it emits a
   * failure, and gets stuck if a subscriber has restarted it by then. And the promise of a call that the server has
   * just acknowledged must settle first.
   */
  function notifyOfFailure(change: 'retrying' | 'stopped', end: Disconnection): void {
    notify((listener) => queueMicrotask(() => listener[change](end)));
  }

  function onFailure(cause: unknown, end: Disconnection): void {
    // Before version 4.4, a socket stays active after a refusal. Only the error of a refusal has `data`.
    const isRefused = !socket.active || 'data' in Object(cause);
    if (!isRefused) return notifyOfFailure(manager.reconnection() ? 'retrying' : 'stopped', end);
    // A recovery would skip the server's middleware, which has to see the next token.
    handshake.forbidRecovery();
    notifyOfFailure('stopped', refusal(cause));
  }

  function interceptAuth(): () => void {
    return handshake.intercept((cause) =>
      notifyOfFailure('stopped', new Disconnection(connectError(cause), { reason: redact(describe(cause)) })),
    );
  }

  function onReconnectAttempt(): void {
    // The manager makes its connection just after this event.
    queueMicrotask(() => watchEngine(manager.engine));
    notify((listener) => listener.trying());
  }

  function onOpen(): void {
    if (socket.active) queueMicrotask(interceptAuth());
  }

  function onConnect(): void {
    // A subscriber of an event that came with the recovery may have closed the hub.
    if (!socket.connected) return;
    if (!handshake.accept()) {
      // The missed events have been delivered. A new session takes over from here.
      handshake.forbidRecovery();
      stop();
      return notify((listener) => listener.restart());
    }
    const isRecovered = !!socket.recovered;
    // Recovery restores what the server sent, but not what the client sent.
    if (!isRecovered) unconfirmed.length = 0;
    for (const call of unconfirmed) socket.emit(...call);
    notify((listener) => listener.connected(isRecovered));
  }

  function onPacket(): void {
    // The packet that begins a new connection says nothing about what the old one delivered.
    if (socket.connected) unconfirmed.length = 0;
    // On a connection that the socket has left, these events were sent to its previous session.
    else if (manager.engine === left?.engine) socket.receiveBuffer.length = 0;
  }

  function addListeners(): void {
    socket.onAny(handshake.onEvent);
    removers = [
      () => socket.offAny(handshake.onEvent),
      listen(socket, 'connect', onConnect),
      listen(socket, 'connect_error', (error: Error) => onFailure(error, toFailedStart(error))),
      listen(socket, 'disconnect', (reason: string, details?: CloseDetails) =>
        onFailure(reason, new Disconnection(undefined, { code: wasTooLarge(manager.engine!, details) ? 1009 : 1006 })),
      ),
      listen(manager, 'open', onOpen),
      listen(manager, 'packet', onPacket),
      listen(manager, 'ping', onPacket),
      listen(manager, 'reconnect_attempt', onReconnectAttempt),
      listen(manager, 'reconnect_failed', () => notifyOfFailure('stopped', new Disconnection())),
    ];
    // A socket reads `auth` in its own listener, which it has added already if the app has started it.
    const openListeners = manager.listeners('open');
    if (socket.active) openListeners.unshift(openListeners.pop());
  }

  function stop(): void {
    const { connected } = socket;
    handshake.cancel();
    hasJustStopped ||= socket.active;
    queueMicrotask(() => (hasJustStopped = false));
    socket.disconnect();
    const { engine } = manager;
    if (connected && engine) left = { engine, packet: engine.writeBuffer.at(-1), at: performance.now() };
  }

  return {
    client: socket,
    unconfirmed,
    isConnected: () => socket.connected,
    // A socket that is disconnected before the server has accepted it tells the server nothing. If another namespace
    // keeps the connection open, the server would keep this one too.
    isStarting: () => handshake.awaitsServer && sharesConnection(socket),
    canReuseStart: () => handshake.awaitsServer && handshake.isUpToDate,
    isStopping: () =>
      hasJustStopped ||
      (!socket.active &&
        left?.engine.readyState === 'open' &&
        (performance.now() < left.at + REJOIN_DELAY || left.engine.writeBuffer.includes(left.packet))),
    start(listener) {
      if (!listeners.size) addListeners();
      listeners.add(listener);
      if (socket.connected) listener.connected(false);
      // The server drops a connection that asks twice.
      else if (!handshake.isInProgress) {
        const restoreAuth = interceptAuth();
        socket.connect();
        restoreAuth();
      }
      watchEngine(manager.engine);
      return () => {
        listeners.delete(listener);
        if (!listeners.size) for (const remove of removers) remove();
      };
    },
    stop,
    endSession() {
      handshake.forbidRecovery();
      dropRetries(socket);
      for (const list of [socket.sendBuffer, socket.receiveBuffer, unconfirmed]) list.length = 0;
    },
  };
}

/** A failed HTTP request has its status as the `description`. For a WebSocket, only Node reveals it, in a message. */
function toFailedStart(error: Error & { description?: unknown }): Disconnection {
  const { description } = error;
  const status = typeof description === 'number' ? description : /response: (\d{3})/.exec(describe(description))?.[1];
  return new Disconnection(connectError(error), { status: Number(status) || undefined });
}
