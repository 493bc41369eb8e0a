import type { Subscriber } from 'rxjs';
import { checkFunction, checkOptions, isObject, refuse } from '../../errors/arguments.js';
import { checkKey } from '../engine/topic-options.js';
import { callUser } from '../socket-error.js';

/**
 * Identifies a reply by the key that the socket's `route` returns for it.
 * @inline
 */
export interface ReplyKey {
  readonly key: string | number | symbol;
}

export type ReplyMatcher<In> = ((message: In) => unknown) | ReplyKey;

/** While at most this many requests are pending, each of them sees every message. */
const FEW = 32;

export function checkReplyMatcher(matcher: unknown, hasRoute: boolean): void {
  if (typeof matcher === 'function' || !isObject(matcher)) return checkFunction(matcher, 'match');
  checkOptions(matcher, { key: checkKey }, 'match');
  if ((matcher as Partial<ReplyKey>).key === undefined) refuse('match', 'a function or { key }', matcher);
  if (!hasRoute) refuse('options.route', 'a function, for a request by key', undefined);
}

/** A request that waits for its `match`. It is a link of a ring, in the order in which requests were sent. */
interface Waiting<In> {
  readonly reply: Subscriber<In>;
  readonly match: (message: In) => unknown;
  previous: Waiting<In>;
  next: Waiting<In>;
}

/** The requests that have been sent. It finds those that an incoming message is the reply to. */
export class Replies<In> {
  readonly #byKey = new Map<unknown, Subscriber<In>[]>();
  /** The ring's start, which is no request. A `Set` would be quadratic: it walks its deleted entries to find the first. */
  readonly #start = {} as Waiting<In>;
  #waitingCount = 0;

  constructor() {
    this.#start.previous = this.#start.next = this.#start;
  }

  get needsKey(): boolean {
    return this.#byKey.size > 0;
  }

  /** Passes the next matching message to `reply`. */
  add(reply: Subscriber<In>, match: ReplyMatcher<In>): void {
    if (typeof match === 'function') {
      const waiting = { reply, match, previous: this.#start.previous, next: this.#start };
      waiting.previous.next = this.#start.previous = waiting;
      this.#waitingCount++;
      return reply.add(() => {
        waiting.previous.next = waiting.next;
        waiting.next.previous = waiting.previous;
        this.#waitingCount--;
      });
    }
    const { key } = match;
    // A key nearly always has one request. The array is replaced on each change, since `receive` may be walking it.
    this.#byKey.set(key, this.#byKey.get(key)?.concat(reply) ?? [reply]);
    reply.add(() => {
      const others = this.#byKey.get(key)!.filter((other) => other !== reply);
      if (others.length) this.#byKey.set(key, others);
      else this.#byKey.delete(key);
    });
  }

  receive(message: In, key: unknown): void {
    if (this.needsKey) this.#byKey.get(key)?.forEach((reply) => reply.next(message));
    const hasMany = this.#waitingCount > FEW;
    let hasMatched = false;
    for (let waiting = this.#start.next; waiting !== this.#start; waiting = waiting.next) {
      const { reply, match } = waiting;
      try {
        if (!reply.closed && callUser('match', 'match', () => match(message))) {
          hasMatched = true;
          reply.next(message);
        } else if (hasMatched && hasMany) {
          // Stopping after the run of requests that this message answers keeps replies that come in order linear.
          return;
        }
      } catch (error) {
        reply.error(error);
      }
    }
  }
}
