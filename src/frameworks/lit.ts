/**
 * Reactive controllers that are subscribed while their host is connected.
 * @module belfry/lit
 */
import { checkFunction, checkOptions, hasMethods, refuse } from '../errors/arguments.js';
import { DisposableObject } from '../lifetime/disposable.js';
import { ON_END } from '../lifetime/ending.js';
import { Lifecycle } from '../lifetime/lifecycle.js';
import type { Scope } from '../lifetime/scope.js';
import { callSite, type CallSite } from '../probe/probe.js';
import type { ValueSource } from '../state/value-source.js';
import type { Feed } from './feed.js';
import { countRender, type PipeHost } from './inline-pipe.js';
import { pickByArgs, pickBySource, type PickFeed } from './pick-feed.js';
import type { Source } from './source.js';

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

  /** @internal */
  [ON_END](callback: () => void): void {
    this.#lifecycle[ON_END](callback);
  }
}

/** The latest value of a source. The host updates on each one, and the stream's error fails its next update. */
export interface ValueController<T> extends DisposableObject {
  readonly value: T;
}

/** @inline */
interface Options<A extends readonly unknown[]> {
  /** What the source is made from. It is made again only when one of them changes, and that is a switch. */
  args: () => readonly [...A];
}

class SourceController extends DisposableObject implements ValueController<unknown> {
  readonly #host: ControllerHost;
  readonly #pick: PickFeed;
  readonly #hasArgs: boolean;
  readonly #initial: unknown;
  readonly #atCaller: CallSite;
  readonly #connection = new Lifecycle((scope) => scope.add(() => this.#feed?.stop()));
  #feed: Feed<unknown> | undefined;
  #failure: { error: unknown } | undefined;
  readonly #feedHost: PipeHost = {
    answers: false,
    hasGetter: true,
    fail: (error) => {
      this.#failure = { error };
      this.#host.requestUpdate();
    },
  };

  constructor(
    host: ControllerHost,
    source: Source<unknown> | ((...args: unknown[]) => Source<unknown>),
    initial?: unknown,
    options: { args?: () => unknown } = {},
  ) {
    super();
    checkOptions(options, { args: checkFunction });
    this.#pick = options.args ? pickByArgs(source, options.args) : pickBySource(source);
    this.#hasArgs = !!options.args;
    this.#host = checkHost(host);
    this.#initial = initial;
    this.#atCaller = callSite();
    host.addController(this);
  }

  get value(): unknown {
    return this.#pick(this.#feed).read(this.#initial);
  }

  hostConnected(): void {
    this.#connection.start();
    this.#follow(true);
  }

  hostUpdate(): void {
    this.#follow();
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure.error;
  }

  /** An argument may be an element that this update has rendered. */
  hostUpdated(): void {
    const shown = this.#feed;
    if (this.#hasArgs) this.#follow();
    if (this.#feed !== shown && shown?.memory.latest) this.#host.requestUpdate();
  }

  hostDisconnected(): void {
    this.#connection.stop();
  }

  dispose(): void {
    this.#host.removeController(this);
    this.#connection.dispose();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    this.#connection[ON_END](callback);
  }

  #follow(restart = false): void {
    if (!this.#connection.running) return;
    const previous = this.#feed;
    try {
      const feed = (this.#feed = this.#pick(previous));
      countRender(feed);
      if (feed === previous && !restart) return;
      feed.handler = () => this.#host.requestUpdate();
      this.#atCaller(() => feed.start(this.#feedHost, previous));
    } catch (error) {
      this.#feed = undefined;
      previous?.stop();
      throw error;
    }
  }
}

/**
 * A source may be a getter, which is asked before each update, or a function of `args`, which is asked when they
 * change. A `Property` needs no initial value.
 */
export const ValueController = SourceController as {
  // A class can't overload its type by its arguments.
  new <T, A extends readonly unknown[]>(
    host: ControllerHost,
    create: (...args: A) => ValueSource<T>,
    initial: undefined,
    options: Options<A>,
  ): ValueController<T>;
  new <T, A extends readonly unknown[]>(
    host: ControllerHost,
    create: (...args: A) => Source<T>,
    initial: NoInfer<T>,
    options: Options<A>,
  ): ValueController<T>;
  new <T, A extends readonly unknown[], I = undefined>(
    host: ControllerHost,
    create: (...args: A) => Source<T>,
    initial: I,
    options: Options<A>,
  ): ValueController<T | I>;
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
