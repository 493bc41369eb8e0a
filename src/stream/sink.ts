import { config, type UnsubscriptionError, type ObservableNotification, type Observer, type Subscriber } from 'rxjs';
import { report } from '../errors/report.js';
import { Subscription } from '../lifetime/subscription.js';
import { callStack, routeError, runAs, USER_CODE } from './call-stack.js';
import type { Callback, SubscribeRequest } from './observer.js';

/**
 * The subscriber at the end of a pipe, which calls the handler. RxJS accepts it as a `Subscriber` and adds no wrapper,
 * so the handler's error can be sent to the raise in progress. Belfry's operators and helpers subscribe with one too.
 */
export class Sink<T> extends Subscription implements Observer<T> {
  call: Callback<T> | undefined;
  /** The inspector reads its `signal`, as it does for a subscription to an emitter. */
  request: SubscribeRequest<T> | undefined;
  #owner: object | undefined;
  readonly #isUserHandler: boolean | undefined;

  /**
   * @param owner The owner of the event that the pipe starts at.
   * @param isUserHandler False inside an operator, where the value is still on its way to the user's handler.
   */
  constructor(request: SubscribeRequest<T>, owner?: object, isUserHandler?: boolean) {
    super();
    this.call = request.next;
    this.request = request;
    this.#owner = owner;
    this.#isUserHandler = isUserHandler;
  }

  next(value: T): void {
    if (!this.#isListening()) return this.#notifyAfterEnd('N', value);
    const { call } = this;
    try {
      if (call && this.#isUserHandler) runAs(USER_CODE, call, value);
      else call?.(value);
    } catch (error) {
      routeError(error);
    }
  }

  error(error: unknown): void {
    if (this.#isListening()) this.#finish(this.request!.error ?? report, error);
    else this.#notifyAfterEnd('E', undefined, error);
  }

  complete(): void {
    if (this.#isListening()) this.#finish(this.request!.complete);
    else this.#notifyAfterEnd('C');
  }

  override unsubscribe(): void {
    this.call = this.request = this.#owner = undefined;
    super.unsubscribe();
  }

  /** Whether the pipe starts at an event of `owner`. */
  startsAt(owner: object): boolean {
    return this.#owner === owner;
  }

  // The signal is checked directly, because another `abort` listener may run before the one that disposes this.
  #isListening(): boolean {
    return !!this.request && !this.request.signal?.aborted;
  }

  #finish(notify: ((...error: unknown[]) => unknown) | undefined, ...error: unknown[]): void {
    this.call = this.request = undefined;
    try {
      runAs(this.#isUserHandler ? USER_CODE : callStack.running, () => notify?.(...error));
    } catch (thrown) {
      report(thrown);
    }
    try {
      this.unsubscribe();
    } catch (thrown) {
      // The source ended, so there is no caller of `dispose` to throw to, and an operator would drop the error.
      (thrown as UnsubscriptionError).errors.forEach(routeError);
    }
  }

  /** Supports RxJS's `config.onStoppedNotification`. */
  #notifyAfterEnd(kind: string, value?: T, error?: unknown): void {
    const { onStoppedNotification } = config;
    const notification = { kind, value, error } as ObservableNotification<T>;
    if (onStoppedNotification) setTimeout(onStoppedNotification, 0, notification, this as unknown as Subscriber<T>);
  }
}

/**
 * Follows a chain of operators downstream from `subscriber`, and returns the last subscriber that it can reach. It
 * reads `destination`, which isn't public in RxJS, so callers must cope with getting `subscriber` itself back.
 */
export function endOfPipe(subscriber: object): object {
  const { destination } = subscriber as { destination?: { closed?: boolean } };
  return destination?.closed === false ? endOfPipe(destination) : subscriber;
}

/** Lets `endOfPipe` pass through an operator: from the `sink` that it subscribes with to its own `subscriber`. */
export function linkPipe(sink: Sink<never>, subscriber: object): void {
  (sink as { destination?: object }).destination = subscriber;
}
