import type { ProbedSubscription } from '../../probe/probe.js';
import { isSubscriber, type Callback } from '../../stream/observer.js';
import { endOfPipe } from '../../stream/sink.js';
import type { Contexts } from './context.js';
import type { Usage, Watcher } from './records.js';

export function unused(): Usage {
  return { calls: 0, time: 0, errors: 0 };
}

/** Counts the calls, time and errors of handlers, for as long as anyone watches. */
export class Meter {
  readonly #watchers: ReadonlySet<Watcher>;
  readonly #contexts: Contexts;
  readonly #usages = new WeakMap<object, Usage>();

  constructor(watchers: ReadonlySet<Watcher>, contexts: Contexts) {
    this.#watchers = watchers;
    this.#contexts = contexts;
  }

  /** Starts on the handler that `subscription` leads to, if it has one. */
  attach(subscription: ProbedSubscription, observer: unknown): Usage | undefined {
    if (typeof observer === 'object' && observer && !('next' in observer)) return;
    const isPiped = isSubscriber(observer);
    const end = (isPiped && !subscription.call ? endOfPipe(observer) : subscription) as ProbedSubscription;
    if (end.call && !this.#usages.has(end)) {
      const usage = unused();
      this.#usages.set(end, usage);
      end.call = this.measure(end.call, usage, !isPiped);
    }
    return this.#usages.get(end);
  }

  /** @param isUsers What the user's handler subscribes is no part of a pipe. The setup that made it is answerable. */
  measure<T>(call: Callback<T>, usage: Usage, isUsers: boolean): Callback<T> {
    const context = isUsers ? { setup: this.#contexts.current.setup } : undefined;
    return (value) => {
      if (!this.#watchers.size) return call(value);
      const start = performance.now();
      usage.calls++;
      try {
        return context ? this.#contexts.within(context, () => call(value)) : call(value);
      } catch (error) {
        usage.errors++;
        throw error;
      } finally {
        usage.time += performance.now() - start;
      }
    };
  }
}
