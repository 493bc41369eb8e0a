import { config, type UnsubscriptionError, type ObservableNotification, type Observer, type Subscriber } from 'rxjs';
import { report } from '../errors/report.js';
import { Subscription } from '../lifetime/subscription.js';
import { callStack, USER_CODE, routeError } from './call-stack.js';
import type { Callback, SubscribeRequest } from './observer.js';

/** The end of a pipe. RxJS accepts it as a `Subscriber`, so no further wrapper stands before the handler. */
export class Sink<T> extends Subscription implements Observer<T> {
  call: Callback<T> | undefined;
  #request: SubscribeRequest<T> | undefined;
  #owner: object | undefined;
  readonly #isLast: boolean;

  /**
   * @param owner That of the event which the pipe starts at.
   * @param isLast False inside an operator, which passes values on, so that a raise reaches beyond it.
   */
  constructor(request: SubscribeRequest<T>, owner?: object, isLast = false) {
    super();
    this.call = request.next;
    this.#request = request;
    this.#owner = owner;
    this.#isLast = isLast;
  }

  next(value: T): void {
    if (!this.#isListening()) return this.#tellStopped('N', value);
    const { call } = this;
    const { running } = callStack;
    if (this.#isLast) callStack.running = USER_CODE;
    try {
      call?.(value);
      callStack.running = running;
    } catch (error) {
      callStack.running = running;
      routeError(error);
    }
  }

  error(error: unknown): void {
    if (this.#isListening()) this.#finish(this.#request!.error ?? report, error);
    else this.#tellStopped('E', undefined, error);
  }

  complete(): void {
    if (this.#isListening()) this.#finish(this.#request!.complete);
    else this.#tellStopped('C');
  }

  override unsubscribe(): void {
    this.call = this.#request = this.#owner = undefined;
    super.unsubscribe();
  }

  startsAt(owner: object): boolean {
    return this.#owner === owner;
  }

  // Other listeners of the signal may run ahead of the one that disposes this.
  #isListening(): boolean {
    const request = this.#request;
    return request !== undefined && !request.signal?.aborted;
  }

  #finish(notify: ((...error: unknown[]) => unknown) | undefined, ...error: unknown[]): void {
    const { running } = callStack;
    this.call = this.#request = undefined;
    if (this.#isLast) callStack.running = USER_CODE;
    try {
      notify?.(...error);
    } catch (thrown) {
      report(thrown);
    }
    callStack.running = running;
    try {
      this.unsubscribe();
    } catch (thrown) {
      // Nobody disposed this, and the operator that ended it would drop the error.
      (thrown as UnsubscriptionError).errors.forEach(routeError);
    }
  }

  #tellStopped(kind: string, value?: T, error?: unknown): void {
    const { onStoppedNotification } = config;
    const notification = { kind, value, error } as ObservableNotification<T>;
    if (onStoppedNotification) setTimeout(onStoppedNotification, 0, notification, this as unknown as Subscriber<T>);
  }
}

/**
 * Follows a chain of operators downstream as far as it is linked.
 * `destination` is not public in RxJS, so callers must cope with getting `subscriber` itself back.
 */
export function endOfPipe(subscriber: object): object {
  const { destination } = subscriber as { destination?: { closed?: boolean } };
  return destination?.closed === false ? endOfPipe(destination) : subscriber;
}

/** Has `endOfPipe` go on from `sink`, which an operator subscribes with, to that operator's own `subscriber`. */
export function linkPipe(sink: Sink<never>, subscriber: object): void {
  (sink as { destination?: object }).destination = subscriber;
}
