import { concatMap, from, map, type ObservableInput, type Observer } from 'rxjs';
import { report } from '../errors/report.js';
import type { Adapter, Call, StateListener } from '../socket/hub/adapter.js';
import { connectError, remoteError } from '../socket/hub/errors.js';
import { Disconnection } from '../socket/retry.js';
import type { SocketError } from '../socket/socket-error.js';
import { Sink } from '../stream/sink.js';
import { transmit } from './transmit.js';

type EventListener = Parameters<Adapter['on']>[1];

/** A client and its server in one object. It uses no timer. */
export class FakeAdapter implements Adapter {
  readonly client = this;
  readonly acknowledgesJoins = true;
  readonly calls: Call[] = [];
  /** While this is false, attempts to connect fail. */
  isReachable = true;
  readonly #methods: Record<string, ((...args: unknown[]) => unknown) | undefined>;
  readonly #eventListeners = new Map<string, EventListener>();
  /** The streams that the server is sending. */
  readonly #streams = new Set<Sink<unknown>>();
  /** Set while there is a connection. */
  #stateListener: StateListener | undefined;

  constructor(methods: object) {
    this.#methods = methods as Record<string, undefined>;
  }

  isConnected(): boolean {
    return !!this.#stateListener;
  }

  start(listener: StateListener): () => void {
    if (this.isReachable) {
      this.#stateListener = listener;
      listener.connected(false);
    } else listener.stopped(new Disconnection(connectError('The fake server is disconnected')));
    return () => this.#stateListener === listener && this.stop();
  }

  stop(): void {
    this.#stateListener = undefined;
    for (const stream of this.#streams) stream.dispose();
  }

  /** Ends the connection as a network would. */
  cut(): void {
    const listener = this.#stateListener;
    this.stop();
    listener?.stopped(new Disconnection());
  }

  on(name: string, listener: EventListener): () => void {
    this.#eventListeners.set(name, listener);
    return () => this.#eventListeners.delete(name);
  }

  emit(name: string, given: unknown[]): void {
    const args = transmit(given);
    const handler = this.isConnected() && this.#eventListeners.get(name)?.(args);
    if (handler) new Promise((resolve) => resolve(handler(...args))).catch(report);
  }

  send(call: Call): undefined {
    // A real server has no way to tell the client that such a call has failed.
    this.#run(call).catch(() => {});
  }

  invoke(call: Call): Promise<unknown> {
    return this.#run(call).then(transmit);
  }

  toError(cause: unknown): SocketError {
    return remoteError(cause);
  }

  stream(call: Call, observer: Observer<unknown>): () => void {
    const result = this.#run(call);
    const sink = new Sink<unknown>(observer);
    this.#streams.add(sink);
    sink.add(() => this.#streams.delete(sink));
    from(result)
      .pipe(
        concatMap((items) => (items ?? []) as ObservableInput<unknown>),
        map(transmit),
      )
      .subscribe(sink);
    return () => sink.dispose();
  }

  /** Records `call`, or throws if it can't be encoded. Its method runs in a microtask, as no server replies at once. */
  #run(call: Call): Promise<unknown> {
    const received = transmit(call);
    // The method gets a copy of its own, so that it can't change the record.
    const [name, ...args] = transmit(received);
    this.calls.push(received);
    return Promise.resolve().then(() => this.#methods[name]?.(...args));
  }
}
