import type { AuthFunction, Socket } from './socket-io-client.js';

/**
 * Governs the packet in which a socket asks the server to accept it. That packet holds the app's `auth`, and the id of
 * the session that the server should recover.
 */
export class Handshake {
  readonly #socket: Socket;
  /** False from the end of a session until the next has an offset to recover from. Unset before either has happened. */
  #mayRecover: boolean | undefined;
  /** How many times the socket has asked for its current session. */
  #recoveryRequests: number;
  /** Stands for the call of the app's `auth` function that is awaited. Any other call is outdated. */
  #awaitedAuth: object | undefined;
  /** The `auth` of the latest request as JSON, if that is all that decides whose connection it becomes. */
  #sentAuth: string | undefined;

  constructor(socket: Socket) {
    this.#socket = socket;
    this.#recoveryRequests = socket.recovered ? 1 : 0;
  }

  /** Whether the socket has its connection, and waits for `auth` or for the server's answer. */
  get isInProgress(): boolean {
    const { active, connected, io } = this.#socket;
    return active && !connected && io.engine?.readyState === 'open';
  }

  get awaitsServer(): boolean {
    return this.isInProgress && !this.#awaitedAuth;
  }

  /** Whether a new session would send the same request as the one that was sent last. */
  get isUpToDate(): boolean {
    return !!this.#sentAuth && this.#sentAuth === JSON.stringify(this.#socket.auth ?? {});
  }

  /**
   * Stands in for `socket.auth` until the client reads it, or the returned function is called. The app therefore always
   * finds its own value there.
   */
  intercept(onFailure: (cause: unknown) => void): () => void {
    const socket = this.#socket;
    const { auth } = socket;
    const restore = (): void => {
      if (socket.auth === standIn) socket.auth = auth;
    };
    const standIn: AuthFunction = (send) => {
      restore();
      const { engine } = socket.io;
      const isAwaited = (): boolean => this.#awaitedAuth === standIn && socket.io.engine === engine;
      const onData = (data: object | undefined): void => {
        if (!isAwaited()) return;
        send(this.#toRequest(data));
        this.#sentAuth = this.#mayRecover ? undefined : JSON.stringify(auth ?? {});
        this.#awaitedAuth = undefined;
      };
      this.#awaitedAuth = standIn;
      new Promise((resolve) =>
        resolve(typeof auth === 'function' ? (auth as AuthFunction).call(socket, onData) : onData(auth)),
      ).catch((cause) => isAwaited() && onFailure(cause));
    };
    socket.auth = standIn;
    return restore;
  }

  /**
   * Call this when the server has accepted the socket. Returns false if the connection can't be relied on.
   *
   * A server keeps a session that it has restored, and restores it again even if it hasn't noticed that the socket in
   * between is gone. Both sockets then have one id, and the end of the old one takes the new one out of all its rooms.
   */
  accept(): boolean {
    if (!this.#socket.recovered) this.#recoveryRequests = 0;
    return this.#recoveryRequests < 2;
  }

  /** Call this with the arguments of each event. The client takes a string at their end as the offset to recover from. */
  readonly onEvent = (...args: unknown[]): void => {
    if (typeof this.#socket.recovered === 'boolean' && typeof args.at(-1) === 'string') this.#mayRecover = true;
  };

  /** Ignores the answer of an `auth` function that has yet to give it. */
  cancel(): void {
    this.#awaitedAuth = undefined;
  }

  /** Makes the next connection begin a new session on the server. */
  forbidRecovery(): void {
    this.#mayRecover = false;
  }

  #toRequest(data: object | undefined): object | undefined {
    // The client lets `auth` override the session's id and offset, which it has no other way to forget.
    if (this.#mayRecover === false && this.#socket.recovered !== undefined)
      return { pid: undefined, offset: undefined, ...data };
    this.#recoveryRequests++;
    return data;
  }
}
