import { Subscription } from 'rxjs';
import { guarded } from '../errors/report.js';
import { isSubscription } from '../lifetime/teardown.js';
import { hooks } from '../probe/probe.js';
import { hasValue, ON_SET_BACK, watchFailure } from '../state/value-source.js';
import { checkSource, type Source } from './source.js';

/** What a binding needs from its component. */
export interface BindingHost {
  /** Whether the handler's result goes back to the raise. False for a helper that only shows the value. */
  readonly returnsResult: boolean;
  /** Passes the source's error to the framework's error handling. */
  fail(error: unknown): void;
  /**
   * For a helper that shows the value. Called after the changes that a property doesn't emit: when a derived property
   * starts or stops throwing, and when a value that the framework may have read was set back.
   */
  readonly onFailureChange?: (() => void) | undefined;
}

/** Holds the latest value that a binding delivered. */
export interface ValueCache<T> {
  latest?: { readonly value: T } | undefined;
}

/**
 * Connects one source to one component: it holds the subscription, the handler and the latest value. A component that
 * switches to another source gets a new binding, so nothing of the old source carries over. Creating or reading a
 * binding subscribes to nothing, so both are safe in a render that is thrown away.
 */
export class Binding<T> {
  readonly source: Source<T>;
  readonly cache: ValueCache<T>;
  handler: ((value: T) => unknown) | undefined;
  /**
   * Returns true if the component's state already selects another source, but the framework has yet to make the switch.
   * A handler would see the new state with a value of the old source, so values are buffered meanwhile. The switch
   * drops them. If the state changes back instead, `flush` delivers them.
   */
  isSwitchPending: (() => boolean) | undefined;
  #subscription = Subscription.EMPTY;
  /** A `Set` serves as the queue, because `shift` on a long array copies the array. */
  protected readonly buffer = new Set<{ value: T }>();

  constructor(source: Source<T>, cache: ValueCache<T> = {}) {
    checkSource(source);
    this.source = source;
    this.cache = cache;
  }

  get running(): boolean {
    return !this.#subscription.closed;
  }

  /** Returns the value to show. A property is read directly, so its value is right without a subscription too. */
  read<I>(initial: I): T | I {
    if (hasValue(this.source)) return this.source.value;
    return this.cache.latest ? this.cache.latest.value : initial;
  }

  /** Stops `previous`, and subscribes. */
  start(host: BindingHost, previous?: Binding<T>): void {
    previous?.stop();
    this.#subscribe(host, (value) => this.#receive(value));
  }

  /**
   * Subscribes, and returns the values that the source emitted during `subscribe`. They stay in the buffer until
   * `flush` is called or the next value arrives.
   */
  startBuffered(host: BindingHost): readonly T[] {
    const syncValues: T[] = [];
    let receive = (value: T): unknown => void syncValues.push(value);
    this.#subscribe(host, (value) => receive(value));
    for (const value of syncValues) this.buffer.add({ value });
    receive = (value) => this.#receive(value);
    return syncValues;
  }

  /** Delivers the buffered values, unless a switch is pending. */
  flush(): void {
    for (const entry of this.buffer) {
      if (this.isSwitchPending?.()) return;
      this.buffer.delete(entry);
      guarded(() => this.#deliver(entry.value));
    }
  }

  stop(): void {
    this.buffer.clear();
    this.#subscription.unsubscribe();
  }

  #subscribe(host: BindingHost, receive: (value: T) => unknown): void {
    this.stop();
    // This subscription is created first, because the handler may call `stop` before `subscribe` has returned.
    const subscription = (this.#subscription = new Subscription());
    const next = (value: T): unknown => (subscription.closed ? undefined : receive(value));
    const error = (error: unknown): void => host.fail(error);
    try {
      // An event collects the result of a function, and ignores the result of an observer.
      const observer = { next, error, [ON_SET_BACK]: host.onFailureChange };
      const inner = host.returnsResult ? this.source?.subscribe(next, error) : this.source?.subscribe(observer);
      subscription.add(inner);
      subscription.add(host.onFailureChange && watchFailure(this.source, host.onFailureChange));
      if (isSubscription(inner)) inner.add(subscription);
      hooks.probe?.owned?.(inner);
    } catch (thrown) {
      subscription.unsubscribe();
      error(thrown);
    }
  }

  #receive(value: T): unknown {
    if (this.buffer.size) this.flush();
    if (!this.running) return undefined;
    return this.isSwitchPending?.() ? void this.buffer.add({ value }) : this.#deliver(value);
  }

  #deliver(value: T): unknown {
    this.cache.latest = { value };
    return this.handler?.(value);
  }
}
