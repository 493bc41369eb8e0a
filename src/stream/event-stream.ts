import { Observable, type Observer, type OperatorFunction, type Subscriber, type TeardownLogic } from 'rxjs';
import { checkFunction, checkSignal } from '../errors/arguments.js';
import { onAbort } from '../lifetime/abort.js';
import { Subscription } from '../lifetime/subscription.js';
import { findProbe, type Origin } from '../probe/probe.js';
import { callStack, PIPE_SUBSCRIBING, runAs, USER_CODE } from './call-stack.js';
import { readSubscribeArguments } from './observer.js';
import { Sink } from './sink.js';

export interface SubscribeOptions {
  /** Disposes the subscription when the signal aborts. If it has aborted already, nothing is subscribed. */
  signal?: AbortSignal | undefined;
}

type Producer<T> = (subscriber: Subscriber<T>) => TeardownLogic;
type Pipe<T> = { stream: Observable<T>; produce: Producer<T> | undefined; subscriber: Subscriber<T> };
type Methods = Record<string, (() => unknown) | undefined>;

/** The method with this key returns the event at the start of a pipe. Diagnostics name a subscription after it. */
export const ORIGIN: unique symbol = /* @__PURE__ */ Symbol('origin');

/**
 * The framework helpers keep a subscription if a render makes a new stream with the same origin, and the same text
 * under this key. `fromShortcut` puts its options there.
 * @internal
 */
export const VARIANT: unique symbol = /* @__PURE__ */ Symbol('variant');

/** @internal */
export const SUBSCRIBE_CHECKS = { signal: checkSignal };

/** An RxJS `Observable` whose subscriptions are disposable. Its `pipe` returns an `EventStream` too. */
export class EventStream<T> extends Observable<T> {
  #origin: Origin | undefined;
  readonly #produce: Producer<T> | undefined;

  /** @param subscribe Called for each subscription, as in the constructor of `Observable`. */
  constructor(subscribe?: (subscriber: Subscriber<T>) => TeardownLogic);
  /** @internal */
  constructor(subscribe: (subscriber: Subscriber<T>) => TeardownLogic, origin: Origin);
  constructor(subscribe?: (subscriber: Subscriber<T>) => TeardownLogic, origin?: Origin) {
    super(subscribe);
    if (subscribe !== undefined) checkFunction(subscribe, 'subscribe');
    this.#origin = origin;
    this.#produce = subscribe;
  }

  /** Subscribes a handler or an observer. If the handler throws, its error is reported and it stays subscribed. */
  override subscribe(
    handler?: Partial<Observer<T>> | ((value: T) => void) | null,
    options?: SubscribeOptions,
  ): Subscription;
  /** Subscribes with separate callbacks, as RxJS allows. */
  override subscribe(
    next?: ((value: T) => void) | null,
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- callbacks written for RxJS must fit
    error?: ((error: any) => void) | null,
    complete?: (() => void) | null,
  ): Subscription;
  override subscribe(observer?: unknown, errorOrOptions?: unknown, complete?: unknown): Subscription {
    const request = readSubscribeArguments<T>(observer, errorOrOptions, complete, SUBSCRIBE_CHECKS);
    const origin = this[ORIGIN]();
    const { running } = callStack;
    const isCalledByUser = running === USER_CODE;
    const subscriber = request.subscriber ?? new Sink(request, origin.owner, isCalledByUser);
    let subscription = subscriber as unknown as Subscription;
    // The subscriber of an RxJS operator has no `dispose`, so the caller gets a subscription that is tied to it.
    if (request.subscriber && !(subscriber instanceof Subscription)) {
      subscription = new Subscription();
      subscription.add(subscriber);
      subscriber.add(subscription);
    }
    disposeOnAbort(request.signal, subscription);
    if (!subscription.closed) {
      const probe = findProbe();
      const pipe: Pipe<T> = { stream: this, produce: this.#produce, subscriber: subscriber as Subscriber<T> };
      // Any further call of `subscribe` comes from an operator.
      const inPipe = isCalledByUser ? PIPE_SUBSCRIBING : running;
      // An arrow function would capture local variables, and V8 would allocate for them even without a probe.
      if (probe)
        probe.subscribe(subscription, origin, observer, (runAs<Pipe<T>>).bind(undefined, inPipe, connect, pipe));
      else runAs(inPipe, connect, pipe);
    }
    return subscription;
  }

  /** Applies RxJS operators, and returns the result as an `EventStream`. */
  override pipe(): EventStream<T>;
  override pipe<A>(op1: OperatorFunction<T, A>): EventStream<A>;
  override pipe<A, B>(op1: OperatorFunction<T, A>, op2: OperatorFunction<A, B>): EventStream<B>;
  /** @hidden */
  override pipe<A, B, C>(
    op1: OperatorFunction<T, A>,
    op2: OperatorFunction<A, B>,
    op3: OperatorFunction<B, C>,
  ): EventStream<C>;
  /** @hidden */
  override pipe<A, B, C, D>(
    op1: OperatorFunction<T, A>,
    op2: OperatorFunction<A, B>,
    op3: OperatorFunction<B, C>,
    op4: OperatorFunction<C, D>,
  ): EventStream<D>;
  /** @hidden */
  override pipe<A, B, C, D, E>(
    op1: OperatorFunction<T, A>,
    op2: OperatorFunction<A, B>,
    op3: OperatorFunction<B, C>,
    op4: OperatorFunction<C, D>,
    op5: OperatorFunction<D, E>,
  ): EventStream<E>;
  /** @hidden */
  override pipe<A, B, C, D, E, F>(
    op1: OperatorFunction<T, A>,
    op2: OperatorFunction<A, B>,
    op3: OperatorFunction<B, C>,
    op4: OperatorFunction<C, D>,
    op5: OperatorFunction<D, E>,
    op6: OperatorFunction<E, F>,
  ): EventStream<F>;
  /** @hidden */
  override pipe<A, B, C, D, E, F, G>(
    op1: OperatorFunction<T, A>,
    op2: OperatorFunction<A, B>,
    op3: OperatorFunction<B, C>,
    op4: OperatorFunction<C, D>,
    op5: OperatorFunction<D, E>,
    op6: OperatorFunction<E, F>,
    op7: OperatorFunction<F, G>,
  ): EventStream<G>;
  /** @hidden */
  override pipe<A, B, C, D, E, F, G, H>(
    op1: OperatorFunction<T, A>,
    op2: OperatorFunction<A, B>,
    op3: OperatorFunction<B, C>,
    op4: OperatorFunction<C, D>,
    op5: OperatorFunction<D, E>,
    op6: OperatorFunction<E, F>,
    op7: OperatorFunction<F, G>,
    op8: OperatorFunction<G, H>,
  ): EventStream<H>;
  /** @hidden */
  override pipe<A, B, C, D, E, F, G, H, I>(
    op1: OperatorFunction<T, A>,
    op2: OperatorFunction<A, B>,
    op3: OperatorFunction<B, C>,
    op4: OperatorFunction<C, D>,
    op5: OperatorFunction<D, E>,
    op6: OperatorFunction<E, F>,
    op7: OperatorFunction<F, G>,
    op8: OperatorFunction<G, H>,
    op9: OperatorFunction<H, I>,
  ): EventStream<I>;
  /** @hidden */
  override pipe<A, B, C, D, E, F, G, H, I>(
    op1: OperatorFunction<T, A>,
    op2: OperatorFunction<A, B>,
    op3: OperatorFunction<B, C>,
    op4: OperatorFunction<C, D>,
    op5: OperatorFunction<D, E>,
    op6: OperatorFunction<E, F>,
    op7: OperatorFunction<F, G>,
    op8: OperatorFunction<G, H>,
    op9: OperatorFunction<H, I>,
    ...more: OperatorFunction<never, unknown>[]
  ): EventStream<unknown>;
  override pipe(...operators: OperatorFunction<never, unknown>[]): EventStream<unknown> {
    let piped = this as Observable<unknown>;
    for (const operator of operators) {
      checkFunction(operator, 'operator');
      piped = operator(piped as Observable<never>);
    }
    return piped === this ? this : toStream(piped, this[ORIGIN]());
  }

  /** @internal */
  [ORIGIN](): Origin {
    return (this.#origin ??= { owner: this });
  }

  /**
   * The tag keeps Vue from wrapping this in a proxy, through which private fields can't be read.
   * @internal
   */
  get [Symbol.toStringTag](): string {
    return 'EventStream';
  }
}

/** Starts the producer as `Observable.subscribe` would, but without its checks of the subscriber, which are slow. */
function connect<T>({ stream, produce, subscriber }: Pipe<T>): void {
  // A subclass may produce values in its own way, or may have been given an operator by `lift`.
  if (!produce || stream.source) return void Observable.prototype.subscribe.call(stream, subscriber as never);
  let teardown;
  try {
    teardown = produce.call(stream, subscriber);
  } catch (error) {
    subscriber.error(error);
  }
  subscriber.add(teardown);
}

/**
 * Wraps `source` in an `EventStream`.
 * @internal
 */
export function toStream<T>(source: Observable<T>, origin: Origin): EventStream<T> {
  const stream = new EventStream<T>((subscriber) => source.subscribe(subscriber), origin);
  if (typeof (source as unknown as Methods).connect !== 'function') return stream;
  // A connectable Observable keeps its methods. They are bound to `source`, where `refCount()` keeps its count.
  for (const method of ['connect', 'refCount', 'lift']) {
    (stream as unknown as Methods)[method] = (source as unknown as Methods)[method]?.bind(source);
  }
  return stream;
}

/**
 * Disposes `subscription` when `signal` aborts, or now if it already has.
 * @internal
 */
export function disposeOnAbort(signal: AbortSignal | undefined, subscription: Subscription): void {
  if (signal?.aborted) subscription.dispose();
  else if (signal) subscription.add(onAbort(signal, subscription.dispose.bind(subscription)));
}
