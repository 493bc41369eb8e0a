import type { Observer, Subscriber } from 'rxjs';
import { throwAll } from '../errors/attempt.js';
import { guarded, report } from '../errors/report.js';
import { Subscription } from '../lifetime/subscription.js';
import type { Callback, SubscribeRequest } from './observer.js';

interface Feed {
  readonly owner: object;
  thrown: unknown[] | undefined;
}

/** The emitter whose value is travelling down a pipe right now. */
const feeding: { feed: Feed | undefined } = { feed: undefined };

/**
 * The end of a pipe. RxJS accepts it as a `Subscriber`, so no further wrapper stands before the handler.
 * `owner` is that of the event which the pipe starts at.
 */
export class Sink<T> extends Subscription implements Observer<T> {
  call: Callback<T> | undefined;
  #request: SubscribeRequest<T> | undefined;
  #owner: object | undefined;

  constructor(request: SubscribeRequest<T>, owner?: object) {
    super();
    this.call = request.next;
    this.#request = request;
    this.#owner = owner;
  }

  next(value: T): void {
    const call = this.call;
    const owner = this.#owner;
    try {
      call?.(value);
    } catch (error) {
      // Thrown through the operators, it would end the subscription. So it goes round them.
      const { feed } = feeding;
      if (feed && feed.owner === owner) (feed.thrown ??= []).push(error);
      else report(error);
    }
  }

  error(error: unknown): void {
    this.#finish((request) => (request.error ?? report)(error));
  }

  complete(): void {
    this.#finish(({ complete }) => complete?.());
  }

  override unsubscribe(): void {
    this.call = this.#request = this.#owner = undefined;
    super.unsubscribe();
  }

  startsAt(owner: object): boolean {
    return this.#owner === owner;
  }

  #finish(notify: (request: SubscribeRequest<T>) => void): void {
    const request = this.#request;
    if (!request) return;
    this.call = this.#request = undefined;
    guarded(() => notify(request));
    this.unsubscribe();
  }
}

/** A handler that feeds a pipe, and throws what the handler at the other end of the pipe threw meanwhile. */
export function feedPipe<T>(subscriber: Subscriber<T>, owner: object): Callback<T> {
  const feed: Feed = { owner, thrown: undefined };
  return (value) => {
    const outer = feeding.feed;
    feeding.feed = feed;
    try {
      subscriber.next(value);
    } finally {
      feeding.feed = outer;
    }
    const { thrown } = feed;
    if (thrown) {
      feed.thrown = undefined;
      throwAll(thrown);
    }
  };
}

/**
 * Follows a chain of operators downstream as far as it is linked.
 * `destination` is not public in RxJS, so callers must cope with getting `subscriber` itself back.
 */
export function endOfPipe(subscriber: object): object {
  const { destination } = subscriber as { destination?: { closed?: boolean } };
  return destination?.closed === false ? endOfPipe(destination) : subscriber;
}
