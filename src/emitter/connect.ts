import type { Subscriber } from 'rxjs';
import type { Check } from '../errors/arguments.js';
import type { Origin } from '../probe/probe.js';
import { callStack, deliverToPipe, routeError, USER_CODE } from '../stream/call-stack.js';
import { disposeOnAbort } from '../stream/event-stream.js';
import { readSubscribeArguments, type Callback } from '../stream/observer.js';
import { ignore, type Priority } from './handler-list.js';
import { HandlerSubscription } from './handler-subscription.js';

/** An event or a property: something that keeps its subscribers in a handler list. */
export interface HandlerSource<T> extends Origin {
  /** Adds `subscription` to the list. It may throw to refuse it. */
  attach(subscription: HandlerSubscription<T>): void;
}

/**
 * Makes a subscription from the arguments of `subscribe`, without attaching it yet.
 * It is closed already if its signal has aborted or its RxJS subscriber has closed.
 */
export function createSubscription<T>(
  observer: unknown,
  errorOrOptions: unknown,
  complete: unknown,
  optionChecks: Record<string, Check>,
  priority: Priority,
): HandlerSubscription<T> {
  // A function that is subscribed while a pipe is running may be part of a hand-written operator.
  const isInPipe = callStack.running !== USER_CODE;
  if (typeof observer === 'function' && errorOrOptions === undefined && complete === undefined && !isInPipe) {
    return new HandlerSubscription(observer as Callback<T>, observer, priority);
  }
  const request = readSubscribeArguments<T>(observer, errorOrOptions, complete, optionChecks);
  const { next = ignore, subscriber, signal } = request;
  const call = subscriber || isInPipe ? createPipeHandler(subscriber, next) : next;
  const subscription = new HandlerSubscription(call, observer ?? request, priority);
  if (errorOrOptions) request.key = (errorOrOptions as { key?: unknown }).key;
  subscription.request = request;
  subscriber?.add(subscription);
  disposeOnAbort(signal, subscription);
  return subscription;
}

function createPipeHandler<T>(subscriber: Subscriber<T> | undefined, next: Callback<T>): Callback<T> {
  const pipe = subscriber ?? { next: (value: T) => next(value) };
  return (value) => deliverToPipe(pipe, value);
}

/** Attaches `subscription`. If the source refuses it, a pipe fails with that error, and any other caller gets it thrown. */
export function connect<T>(source: HandlerSource<T>, subscription: HandlerSubscription<T>): void {
  const subscriber = subscription.request?.subscriber;
  try {
    source.attach(subscription);
  } catch (error) {
    // An operator may subscribe long after the user's call has returned, so a throw would reach nobody.
    if (subscriber?.closed === false) return subscriber.error(error);
    subscription.dispose();
    if (!subscriber) throw error;
    // A value that arrived during `attach` has ended the pipe, which would now drop the error.
    routeError(error);
  }
}

/** `connect` as a callback. Written inside `subscribe`, this closure would cost an allocation with diagnostics off too. */
export function connector<T>(source: HandlerSource<T>, subscription: HandlerSubscription<T>): () => void {
  return () => connect(source, subscription);
}
