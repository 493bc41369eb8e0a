import type { Subscriber } from 'rxjs';
import type { Check } from '../errors/arguments.js';
import type { Origin } from '../probe/probe.js';
import { endWith } from '../stream/event-stream.js';
import { feed, flow, OUTSIDE, passOn } from '../stream/flow.js';
import { readSubscribeArguments, type Callback } from '../stream/observer.js';
import { ignore, type Priority } from './handler-list.js';
import { HandlerSubscription } from './handler-subscription.js';

/** What takes subscriptions straight into a handler list. */
export interface HandlerSource<T> extends Origin {
  attach(subscription: HandlerSubscription<T>, key?: unknown): void;
}

/** From the arguments of `subscribe`. It is closed already if its signal or its RxJS subscriber is. */
export function createSubscription<T>(
  observer: unknown,
  errorOrOptions: unknown,
  complete: unknown,
  optionChecks: Record<string, Check>,
  priority: Priority,
): HandlerSubscription<T> {
  if (
    typeof observer === 'function' &&
    errorOrOptions === undefined &&
    complete === undefined &&
    flow.state === OUTSIDE
  ) {
    return new HandlerSubscription(observer as (value: T) => unknown, observer, priority);
  }
  const request = readSubscribeArguments<T>(observer, errorOrOptions, complete, optionChecks);
  const { next = ignore, subscriber, signal } = request;
  // An operator that is written by hand subscribes with a function, and a pipe goes on behind it.
  const call = subscriber || flow.state !== OUTSIDE ? feeder(subscriber, next) : next;
  const subscription = new HandlerSubscription(call, observer ?? request, priority);
  subscription.request = request;
  subscriber?.add(subscription);
  endWith(signal, subscription);
  return subscription;
}

export function connect<T>(source: HandlerSource<T>, subscription: HandlerSubscription<T>, key?: unknown): void {
  const subscriber = subscription.request?.subscriber;
  try {
    source.attach(subscription, key);
  } catch (refusal) {
    // An operator may subscribe long after its user did, when nobody is there to catch.
    if (subscriber?.closed === false) return subscriber.error(refusal);
    subscription.dispose();
    if (!subscriber) throw refusal;
    // A value that came meanwhile has ended the pipe, which would drop the error.
    passOn(refusal);
  }
}

// Apart from `subscribe`, which would otherwise allocate this closure's context on every call.
export function connector<T>(
  source: HandlerSource<T>,
  subscription: HandlerSubscription<T>,
  key?: unknown,
): () => void {
  return () => connect(source, subscription, key);
}

function feeder<T>(subscriber: Subscriber<T> | undefined, next: Callback<T>): Callback<T> {
  const target = subscriber ?? { next: (value: T) => next(value) };
  return (value) => feed(target, value);
}
