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
import { serverValueOf } from '../state/server-value.js';
import type { ValueSource } from '../state/value-source.js';
import type { Binding } from './binding.js';
import { countRender, type PipeHost } from './inline-pipe.js';
import { selectByArgs, selectBySource, type SelectBinding } from './select-binding.js';
import { createLifecycle } from './setup.js';
import type { Source } from './source.js';

/** The part of Lit's `ReactiveControllerHost` that these controllers use. */
export interface ControllerHost {
  addController(controller: object): void;
  removeController(controller: object): void;
  requestUpdate(): void;
}

/**
 * Runs `setup` with a fresh scope each time the host is connected, and disposes it on disconnection. A clean-up function
 * or a subscription that `setup` returns ends with the scope.
 */
export class ScopeController extends DisposableObject {
  readonly #host: ControllerHost;
  readonly #lifecycle: Lifecycle;

  constructor(host: ControllerHost, setup: (scope: Scope) => unknown) {
    super();
    this.#host = checkHost(host);
    checkFunction(setup, 'setup');
    this.#lifecycle = createLifecycle(setup);
    host.addController(this);
  }

  hostConnected(): void {
    this.#lifecycle.start();
  }

  hostDisconnected(): void {
    this.#lifecycle.stop();
  }

  /** Disposes the current scope, and removes the controller from its host. */
  dispose(): void {
    this.#host.removeController(this);
    this.#lifecycle.dispose();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    this.#lifecycle[ON_END](callback);
  }
}

/** The latest value of a source. Each value updates the host. If the source fails, the host's next update throws. */
export interface ValueController<T> extends DisposableObject {
  readonly value: T;
}

/** @inline */
interface Options<A extends readonly unknown[]> {
  /** Returns the arguments for `create`. When one of them changes, `create` is called again for a new source. */
  args: () => readonly [...A];
}

/** This class is exported as `ValueController` below. */
class SourceController extends DisposableObject implements ValueController<unknown> {
  readonly #host: ControllerHost;
  readonly #select: SelectBinding;
  readonly #hasArgs: boolean;
  readonly #initial: unknown;
  readonly #withCallSite: CallSite;
  readonly #lifecycle = new Lifecycle((scope) => scope.add(() => this.#binding?.stop()));
  #binding: Binding<unknown> | undefined;
  #failure: { error: unknown } | undefined;
  #isHydrating: boolean;
  readonly #bindingHost: PipeHost = {
    returnsResult: false,
    // This is read only when a pipe is replaced, which never happens to a fixed source.
    hasGetter: true,
    onFailureChange: () => this.#host.requestUpdate(),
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
    this.#select = options.args ? selectByArgs(source, options.args) : selectBySource(source);
    this.#hasArgs = !!options.args;
    this.#host = checkHost(host);
    this.#initial = initial;
    // Lit attaches a shadow root on connection. One that exists before the first connection came from a server.
    const { shadowRoot, renderRoot } = host as { shadowRoot?: object | null; renderRoot?: object };
    this.#isHydrating = !!shadowRoot && !renderRoot;
    this.#withCallSite = callSite();
    host.addController(this);
  }

  get value(): unknown {
    const binding = this.#select(this.#binding);
    const rendered = this.#isHydrating ? serverValueOf(binding.source) : undefined;
    return rendered ? rendered.value : binding.read(this.#initial);
  }

  hostConnected(): void {
    this.#lifecycle.start();
    this.#followSource(true);
  }

  hostUpdate(): void {
    this.#followSource();
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure.error;
  }

  /** Checks `args` again, because one of them may be an element that this update has just rendered. */
  hostUpdated(): void {
    const shown = this.#binding;
    // Lit warns of an update that is requested during another.
    if (this.#isHydrating && serverValueOf(shown?.source)) queueMicrotask(() => this.#host.requestUpdate());
    this.#isHydrating = false;
    if (this.#hasArgs) this.#followSource();
    // If the page shows a value of the old source, another render must remove it.
    if (this.#binding !== shown && shown?.cache.latest) this.#host.requestUpdate();
  }

  hostDisconnected(): void {
    this.#lifecycle.stop();
  }

  dispose(): void {
    this.#host.removeController(this);
    this.#lifecycle.dispose();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    this.#lifecycle[ON_END](callback);
  }

  /** Subscribes to the current source if it has changed. With `restart`, it subscribes to an unchanged one too. */
  #followSource(restart = false): void {
    if (!this.#lifecycle.running) return;
    const previous = this.#binding;
    try {
      const binding = (this.#binding = this.#select(previous));
      // A pipe that the getter creates anew is counted only once. A higher count shows that the element stores the pipe.
      countRender(binding);
      if (binding === previous && !restart) return;
      binding.handler = () => this.#host.requestUpdate();
      this.#withCallSite(() => binding.start(this.#bindingHost, previous));
    } catch (error) {
      this.#binding = undefined;
      previous?.stop();
      throw error;
    }
  }
}

/**
 * Creates a controller that holds the latest value of a source. Pass an Observable, a getter that is called before each
 * update, or a function that is called whenever `options.args` change. A `Property` needs no initial value.
 */
export const ValueController = SourceController as {
  // These are construct signatures, because the overloads of a class's constructor can't differ in their result type.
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
