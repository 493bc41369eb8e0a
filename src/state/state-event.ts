import type { Unsubscribable } from 'rxjs';
import { complete, EventCore } from '../emitter/event-core.js';
import type { Entry } from '../emitter/handler-list.js';
import { counter, HandlerSubscription } from '../emitter/handler-subscription.js';
import { RaiseQueue } from '../emitter/raise-queue.js';
import { callFunctions, callHandlers, emitFast, runRaiseAndReport, traced } from '../emitter/raise.js';
import { attemptAll, throwAll } from '../errors/attempt.js';
import { hooks } from '../probe/probe.js';
import { routeError } from '../stream/call-stack.js';

// V8 optimises a module's own constants, but loads an import on every use.
const diagnostics = hooks;
const emitNow = emitFast;

const TO_OUTER_RAISE = { report: routeError };

/** The derived properties that a change affects. This is a `WriteQueue`, which only apps that use `derive` download. */
export interface DerivedQueue {
  /**
   * Has the properties publish, taking turns with the source's `handlers` in the order in which they all subscribed.
   * A logout handler can then remove a page before that page's properties read the missing user.
   * @param callHandlers Calls the handlers from one index up to another.
   */
  run(handlers?: readonly Entry<never>[], callHandlers?: (from: number, to: number) => void): void;
}

/** The `features` of a state event. They are its queue too, which saves an object in every property. */
class StateFeatures extends RaiseQueue {
  get queue(): RaiseQueue {
    return this;
  }
}

/**
 * The event that all state raises its changes through. If a handler makes another change to the same state, its raise
 * waits for the current one, so that all subscribers see the same order. It goes only to those who were subscribed when
 * the change was made, because a later subscriber has already seen it in the state itself.
 */
export class StateEvent<T> extends EventCore<T> {
  constructor(name: string | undefined) {
    super();
    this.name = name;
    this.features = new StateFeatures();
  }

  /** Raises a change for the subscribers, and for the `derived` properties that it affects. */
  notify(change: T, derived?: DerivedQueue): void {
    // This is `canEmitFast`, without the checks for features that state never has. A disposed event has no queue.
    const { queue } = this.features!;
    const isFast = queue !== undefined && !queue.isRaising && diagnostics.probe === undefined;
    const hasBothKinds = derived !== undefined && this.size > 0;
    // Given a third argument, the fast path runs that in place of its own loop over the handlers.
    if (isFast) emitNow(this, change, hasBothKinds ? withHandlers(derived, this, change) : derived);
    else this.notifyAll([change], derived);
  }

  /** Raises changes that were made together, ahead of any change that their handlers make. */
  notifyAll(changes: readonly T[], derived?: DerivedQueue): void {
    const madeAt = counter.subscriptions;
    this.notifySome(({ order }) => order < madeAt, changes, derived);
  }

  /** Like `notifyAll`, for the subscribers that `isBehind` selects. This is the general path. */
  notifySome(isBehind: (subscriber: Entry<T>) => boolean, changes: readonly T[], derived?: DerivedQueue): void {
    const first = changes[0]!;
    let handlers: Entry<T>[];
    const deliverFirst = traced(this, first, () => {
      handlers = this.beginRaise(first).filter(isBehind);
      if (!derived || this.disposed) callHandlers(this, handlers, first);
      else derived.run(handlers, (from, to) => callHandlers(this, handlers.slice(from, to), first));
    });
    const deliver = (): void => {
      deliverFirst();
      for (const change of changes.slice(1)) traced(this, change, () => callHandlers(this, handlers, change))();
    };
    // The changes are queued as one item, because the queue would mistake a million items for a cycle.
    if (!this.features!.queue?.defer(deliver, this)) runRaiseAndReport(this, first, deliver);
  }

  /** Delivers the current state to a new subscriber. This counts as a raise, so a change by its handler is queued. */
  notifyOne(entry: Entry<T>, state: T): void {
    runRaiseAndReport(this, state, () => callHandlers(TO_OUTER_RAISE, [entry], state));
  }

  /** Subscribes on Belfry's own behalf, so diagnostics don't list the subscription. No current state is delivered. */
  watch(changed: () => void, ended?: () => void): Unsubscribable {
    const subscription = new HandlerSubscription<T>(changed, changed, 0);
    subscription.request = { complete: ended };
    super.attach(subscription);
    return subscription;
  }

  /** Completes the subscribers, taking turns with the `derived` properties that the end affects. */
  override dispose(derived?: DerivedQueue): void {
    if (!derived) return super.dispose();
    const subscriptions = this.close();
    const errors: unknown[] = [];
    derived.run(subscriptions, (from, to) => {
      try {
        attemptAll(subscriptions.slice(from, to), complete);
      } catch (error) {
        errors.push(error);
      }
    });
    throwAll(errors);
  }
}

/** Returns what the fast path runs for a change that has both handlers and derived properties. */
function withHandlers<T>(derived: DerivedQueue, event: StateEvent<T>, change: T): DerivedQueue {
  const calls = event.calls();
  return { run: () => derived.run(event.entries(), (from, to) => callFunctions(event, calls, change, from, to)) };
}
