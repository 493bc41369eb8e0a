/**
 * Reactive controllers that are subscribed while their host is connected.
 * @module belfry/lit
 */
import type { Subscription } from 'rxjs';
import { hasMethods, refuse } from '../errors/arguments.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { Lifecycle } from '../lifetime/lifecycle.js';
import type { Scope } from '../lifetime/scope.js';
import { callSite, type CallSite } from '../probe/probe.js';
import { isSameSource, mayOverlap } from './event-root.js';
import { LatestValue } from './latest-value.js';
import { checkSource, listen, type Source, type ValueSource } from './source.js';

/** What these controllers use of Lit's `ReactiveControllerHost`. */
export interface ControllerHost {
  addController(controller: object): void;
  removeController(controller: object): void;
  requestUpdate(): void;
}

/** Runs `setup` with a fresh scope each time the host is connected, and disposes it on disconnection. */
export class ScopeController extends DisposableObject {
  readonly #host: ControllerHost;
  readonly #lifecycle: Lifecycle;

  constructor(host: ControllerHost, setup: (scope: Scope) => void) {
    super();
    this.#host = checkHost(host);
    this.#lifecycle = new Lifecycle(setup);
    host.addController(this);
  }

  hostConnected(): void {
    this.#lifecycle.start();
  }

  hostDisconnected(): void {
    this.#lifecycle.stop();
  }

  /** Ends it for good, and leaves the host. */
  dispose(): void {
    this.#host.removeController(this);
    this.#lifecycle.dispose();
  }
}

/** The latest value of a source. The host updates on each one, and the stream's error fails its next update. */
export interface ValueController<T> extends DisposableObject {
  readonly value: T;
}

class SourceController extends DisposableObject implements ValueController<unknown> {
  readonly #host: ControllerHost;
  readonly #read: () => Source<unknown>;
  readonly #initial: unknown;
  readonly #atCaller: CallSite;
  readonly #latest = new LatestValue();
  #connected = false;
  #source: Source<unknown>;
  #subscription: Subscription | undefined;
  #failure: { error: unknown } | undefined;

  constructor(host: ControllerHost, source: Source<unknown> | (() => Source<unknown>), initial?: unknown) {
    super();
    if (typeof source !== 'function') checkSource(source);
    this.#host = checkHost(host);
    this.#read = typeof source === 'function' ? source : () => source;
    this.#initial = initial;
    this.#atCaller = callSite();
    host.addController(this);
  }

  get value(): unknown {
    return this.#latest.read(this.#read(), this.#initial);
  }

  hostConnected(): void {
    this.#connected = true;
    this.#follow(this.#read());
  }

  hostUpdate(): void {
    if (this.#connected) this.#follow(this.#read());
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure.error;
  }

  hostDisconnected(): void {
    this.#connected = false;
    this.#subscription?.unsubscribe();
    this.#source = undefined;
  }

  dispose(): void {
    this.#host.removeController(this);
    this.hostDisconnected();
  }

  #follow(source: Source<unknown>): void {
    const isSwitch = this.#latest.follow(source);
    if (isSameSource(source, this.#source)) return;
    const outgoing = this.#subscription;
    if (isSwitch || !mayOverlap(source, this.#source)) outgoing?.unsubscribe();
    this.#source = source;
    const next = (value: unknown): void => {
      this.#latest.set(value);
      this.#host.requestUpdate();
    };
    const fail = (error: unknown): void => {
      this.#failure = { error };
      this.#host.requestUpdate();
    };
    this.#subscription = this.#atCaller(() => listen(source, next, fail));
    outgoing?.unsubscribe();
  }
}

/** A source may be a getter, which is asked before each update. A `Property` needs no initial value. */
export const ValueController = SourceController as {
  // A class can't overload its type by its arguments.
  new <T>(host: ControllerHost, source: ValueSource<T> | (() => ValueSource<T>)): ValueController<T>;
  new <T>(host: ControllerHost, source: Source<T> | (() => Source<T>)): ValueController<T | undefined>;
  new <T>(host: ControllerHost, source: Source<T> | (() => Source<T>), initial: NoInfer<T>): ValueController<T>;
  new <T, I = undefined>(
    host: ControllerHost,
    source: Source<T> | (() => Source<T>),
    initial: I,
  ): ValueController<T | I>;
};

function checkHost(host: ControllerHost): ControllerHost {
  if (!hasMethods(host, 'addController')) refuse('host', 'a Lit element (a plain custom element uses Lifecycle)', host);
  return host;
}
