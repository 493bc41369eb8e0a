import type { ProbedSubscription } from '../../probe/probe.js';
import { isSubscriber, type Callback } from '../../stream/observer.js';
import { endOfPipe } from '../../stream/sink.js';
import type { ContextStack } from './context.js';
import type { RaiseLog } from './raise-log.js';
import type { HandlerStats, Watcher } from './records.js';

export function emptyStats(): HandlerStats {
  return { calls: 0, time: 0, errors: 0 };
}

/** Wraps handlers to count their calls, time and errors while diagnostics are on. */
export class StatsCollector {
  readonly #watchers: ReadonlySet<Watcher>;
  readonly #contexts: ContextStack;
  readonly #raises: RaiseLog;
  readonly #statsByHandler = new WeakMap<object, HandlerStats>();

  constructor(watchers: ReadonlySet<Watcher>, contexts: ContextStack, raises: RaiseLog) {
    this.#watchers = watchers;
    this.#contexts = contexts;
    this.#raises = raises;
  }

  /** Starts measuring the handler that `subscription` leads to, and returns its statistics. There may be no handler. */
  attach(subscription: ProbedSubscription, observer: unknown): HandlerStats | undefined {
    if (typeof observer === 'object' && observer && !('next' in observer)) return;
    const isPiped = isSubscriber(observer);
    const end = (isPiped && !subscription.call ? endOfPipe(observer) : subscription) as ProbedSubscription;
    if (end.call && !this.#statsByHandler.has(end)) {
      const stats = emptyStats();
      this.#statsByHandler.set(end, stats);
      end.call = this.measure(end.call, stats, !isPiped);
    }
    return this.#statsByHandler.get(end);
  }

  /**
   * Returns a wrapper of `call` that updates `stats`.
   *
   * @param isUserHandler If true, subscriptions that the handler makes don't count as part of a pipe. They belong to
   * the setup that subscribed the handler.
   */
  measure<T>(call: Callback<T>, stats: HandlerStats, isUserHandler: boolean): Callback<T> {
    const context = isUserHandler ? { setup: this.#contexts.current.setup } : undefined;
    return (value) => {
      if (!this.#watchers.size) return call(value);
      const start = performance.now();
      stats.calls++;
      const leave = this.#raises.enterHandler(stats, value);
      try {
        return context ? this.#contexts.within(context, () => call(value)) : call(value);
      } catch (error) {
        stats.errors++;
        throw error;
      } finally {
        leave?.();
        stats.time += performance.now() - start;
      }
    };
  }
}
