import { EventCore } from '../emitter/event-core.js';
import type { Entry } from '../emitter/handler-list.js';
import { counter, HandlerSubscription } from '../emitter/handler-subscription.js';
import { RaiseQueue } from '../emitter/raise-queue.js';
import { callHandlers, canEmitFast, emitFast, emitGeneral, runRaiseAndReport, traced } from '../emitter/raise.js';
import { routeError } from '../stream/call-stack.js';

const TO_OUTER_RAISE = { report: routeError };

/**
 * Tells of changes to state. A change that a handler makes is queued, so that all see one order. It goes to those who
 * were subscribed when it was made: a later subscriber has seen it in the state itself.
 */
export class StateEvent<T> extends EventCore<T> {
  readonly #queue = new RaiseQueue();

  constructor(name: string | undefined) {
    super();
    this.name = name;
    this.features = { queue: this.#queue };
  }

  tell(change: T): void {
    if (canEmitFast(this)) emitFast(this, change);
    else emitGeneral(this, change, this.#audience(change));
  }

  /** For changes that were made together, ahead of whatever their handlers do. */
  tellAll(changes: readonly T[]): void {
    const audience = this.#audience(changes[0]!);
    const deliver = (): void => {
      const handlers = audience();
      for (const change of changes) traced(this, change, () => callHandlers(this, handlers, change))();
    };
    // As one item, since the queue takes a million for a cycle.
    if (!this.#queue.defer(deliver, this)) runRaiseAndReport(this, changes[0]!, deliver);
  }

  /** Gives one who has just subscribed the state. As a raise, so that a change made by its handler waits. */
  greet(entry: Entry<T>, state: T): void {
    runRaiseAndReport(this, state, () => callHandlers(TO_OUTER_RAISE, [entry], state));
  }

  /** For a derived property. Diagnostics don't see it, as it is none of the user's subscriptions. */
  watch(changed: () => void, ended: () => void): HandlerSubscription<T> {
    const subscription = new HandlerSubscription<T>(changed, changed, 0);
    subscription.request = { complete: ended };
    super.attach(subscription, undefined);
    return subscription;
  }

  /** Gives, whenever it is called, those who are subscribed now. */
  #audience(change: T): () => readonly Entry<T>[] {
    const madeAt = counter.subscriptions;
    return () => this.beginRaise(change).filter(({ order }) => order < madeAt);
  }
}
