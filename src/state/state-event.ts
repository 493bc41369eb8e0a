import type { Unsubscribable } from 'rxjs';
import { EventCore } from '../emitter/event-core.js';
import type { Entry } from '../emitter/handler-list.js';
import { counter, HandlerSubscription } from '../emitter/handler-subscription.js';
import { RaiseQueue } from '../emitter/raise-queue.js';
import { callHandlers, emitFast, emitGeneral, runRaiseAndReport, traced } from '../emitter/raise.js';
import { hooks } from '../probe/probe.js';
import { routeError } from '../stream/call-stack.js';

// V8 optimises a module's own constants, but loads an import on every use.
const diagnostics = hooks;
const emitNow = emitFast;

const TO_OUTER_RAISE = { report: routeError };

/** Receives the handlers of a change, and returns what to call in their place. `takeTurns` is the only one. */
export type Arrange = <T>(
  event: EventCore<T>,
  handlers: readonly Entry<T>[],
  endsBatch: boolean,
) => readonly Entry<T>[];

/**
 * The event that all state raises its changes through. A change that a handler makes is queued, so that all
 * subscribers see the same order. It goes only to those who were subscribed when it was made, because a later
 * subscriber has already seen it in the state itself.
 */
export class StateEvent<T> extends EventCore<T> {
  readonly #queue = new RaiseQueue();
  /** Set while derived properties depend on this event. */
  #arrange: Arrange | undefined;

  constructor(name: string | undefined) {
    super();
    this.name = name;
    this.features = { queue: this.#queue };
  }

  notify(change: T): void {
    // This is `canEmitFast`, without the checks for features that state never has.
    const isPlain = !this.#queue.isRaising && !this.disposed && diagnostics.probe === undefined;
    if (isPlain && (this.#arrange === undefined || this.size === 1)) emitNow(this, change);
    else emitGeneral(this, change, this.#audience(change));
  }

  /**
   * Raises changes that were made together, ahead of any change that their handlers make.
   * @param includes Selects subscribers by their `order`. The default is all who are subscribed now.
   */
  notifyAll(changes: readonly T[], includes?: (order: number) => unknown): void {
    const audience = this.#audience(changes[0]!, includes);
    const deliver = (): void => {
      const handlers = audience();
      for (const change of changes) traced(this, change, () => callHandlers(this, handlers, change))();
    };
    // The changes are queued as one item, because the queue would mistake a million items for a cycle.
    if (!this.#queue.defer(deliver, this)) runRaiseAndReport(this, changes[0]!, deliver);
  }

  /** Delivers the current state to a new subscriber. This counts as a raise, so a change by its handler is queued. */
  notifyOne(entry: Entry<T>, state: T): void {
    runRaiseAndReport(this, state, () => callHandlers(TO_OUTER_RAISE, [entry], state));
  }

  /**
   * Subscribes on Belfry's own behalf, so diagnostics don't list the subscription. No current state is delivered.
   * @param arrange Replaces the handlers of each change while this subscription lasts, unless it is the only one.
   */
  watch(changed: () => void, ended?: () => void, arrange?: Arrange): Unsubscribable {
    const subscription = new HandlerSubscription<T>(changed, changed, 0);
    subscription.request = { complete: ended };
    if (arrange) {
      this.#arrange = arrange;
      subscription.add(() => (this.#arrange = undefined));
    }
    super.attach(subscription);
    return subscription;
  }

  /** Returns a function that lists the subscribers for `change`. It leaves out those who subscribe from now on. */
  #audience(change: T, includes?: (order: number) => unknown): () => readonly Entry<T>[] {
    const madeAt = counter.subscriptions;
    return () => {
      const handlers = this.beginRaise(change).filter(({ order }) => (includes ? includes(order) : order < madeAt));
      return this.#arrange?.(this, handlers, !!includes) ?? handlers;
    };
  }
}
