import type { Subscriber } from 'rxjs';
import { checkFunction, checkOptions, isObject, refuse } from '../../errors/arguments.js';
import { checkKey } from '../client/topic-options.js';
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

/** The requests that have been sent. It finds those that an incoming message is the reply to. */
export class Replies<In> {
  readonly #byKey = new Map<unknown, Set<Subscriber<In>>>();
  readonly #byMatch = new Map<Subscriber<In>, (message: In) => unknown>();

  get needsKey(): boolean {
    return this.#byKey.size > 0;
  }

  /** Passes the next matching message to `reply`. Adding the same `reply` again changes nothing. */
  add(reply: Subscriber<In>, matcher: ReplyMatcher<In>): void {
    if (typeof matcher === 'function') {
      this.#byMatch.set(reply, matcher);
      return reply.add(() => this.#byMatch.delete(reply));
    }
    const { key } = matcher;
    const replies = this.#byKey.get(key) ?? new Set();
    this.#byKey.set(key, replies.add(reply));
    reply.add(() => replies.delete(reply) && !replies.size && this.#byKey.delete(key));
  }

  receive(message: In, key: unknown): void {
    if (this.#byKey.size) this.#byKey.get(key)?.forEach((reply) => reply.next(message));
    if (!this.#byMatch.size) return;
    const hasMany = this.#byMatch.size > FEW;
    let hasMatched = false;
    for (const [reply, match] of this.#byMatch) {
      try {
        if (callUser('match', 'match', () => match(message))) {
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
