import { isObject } from '../errors/arguments.js';
import { attemptAll } from '../errors/attempt.js';
import { guarded, reportTo } from '../errors/report.js';
import { endOfPipe, Sink } from '../stream/sink.js';
import { chain } from './chain.js';
import type { EventSource } from './emitter-event.js';
import { HandlerList, type Entry } from './handler-list.js';
import type { HandlerSubscription } from './handler-subscription.js';
import type { RaiseQueue } from './raise-queue.js';
import type { History } from './replay.js';

/** Whatever changes dispatch. One field holds it all, so an emitter without any pays one branch. */
export interface Features<T> {
  activation?: (() => void) | undefined;
  history?: History<T> | undefined;
  fallback?: Entry<T> | undefined;
  maxHandlers?: number | undefined;
  queue?: RaiseQueue | undefined;
  disposed?: true;
}

/** The state of one event: who is subscribed, and how subscribers come and go. `raise.ts` calls them. */
export class EventCore<T> extends HandlerList<T, HandlerSubscription<T>> implements EventSource<T> {
  name: string | symbol | undefined;
  onError: ((error: unknown, value: T) => void) | undefined;
  features: Features<T> | undefined;
  #byKey: Map<unknown, HandlerSubscription<T>> | undefined;

  get owner(): object {
    return this;
  }

  get disposed(): boolean {
    return this.features?.disposed === true;
  }

  get label(): string {
    return this.name === undefined ? 'an unnamed event' : `'${String(this.name)}'`;
  }

  report(error: unknown, value: T): void {
    reportTo(this.onError, error, value);
  }

  begin(value: T): readonly Entry<T>[] {
    if (this.disposed || chain.cycle) return [];
    this.features?.history?.record(value);
    return this.handlers();
  }

  /** Who a raise that began now would call. */
  handlers(): readonly Entry<T>[] {
    const fallback = this.size ? undefined : this.features?.fallback;
    return fallback ? [fallback] : this.snapshot();
  }

  attach(subscription: HandlerSubscription<T>, key: unknown): void {
    // A loop, because disposal runs user code, which may take the key again.
    while (key !== undefined && this.disposeKey(key));
    if (subscription.closed) return;
    if (this.disposed) return this.complete(subscription);
    const { features } = this;
    if (features?.maxHandlers && this.size >= features.maxHandlers) {
      throw new RangeError(`Too many subscribers to ${this.label}: maxHandlers is ${features.maxHandlers}`);
    }
    this.add(subscription);
    subscription.belongTo(key === undefined ? this : this.keyedOwner(key, subscription));
    if (features) {
      features.history?.replayTo(subscription, this);
      features.activation?.();
    }
  }

  disposeKey(key: unknown): boolean {
    const holder = this.#byKey?.get(key);
    holder?.dispose();
    return !!holder;
  }

  release(subscription: HandlerSubscription<T>): void {
    this.remove(subscription);
    this.features?.activation?.();
  }

  off(handlerOrKey: unknown): boolean {
    const keyed = this.#byKey?.get(handlerOrKey);
    const direct = isObject(handlerOrKey) ? this.latest(handlerOrKey) : undefined;
    const latest = keyed && direct && direct.order > keyed.order ? direct : (keyed ?? direct);
    latest?.dispose();
    return !!latest;
  }

  clear(): void {
    attemptAll([...this.snapshot()], (subscription) => this.cutOff(subscription));
  }

  /** Ends `subscription`, and the pipe behind it, without completion. */
  cutOff(subscription: HandlerSubscription<T>): void {
    const subscriber = subscription.request?.subscriber;
    if (!subscriber) return subscription.dispose();
    const end = endOfPipe(subscriber);
    if (end instanceof Sink && end.startsAt(this.owner)) end.dispose();
    // Where the pipe isn't this event's to dispose (`merge`, `firstValueFrom`), it must not be left waiting.
    this.complete(subscription);
  }

  dispose(): void {
    if (this.disposed) return;
    const { activation, fallback } = this.features ?? {};
    this.features = { activation, disposed: true };
    if (fallback) fallback.call = undefined;
    attemptAll([...this.snapshot()], (subscription) => this.complete(subscription));
  }

  private complete(subscription: HandlerSubscription<T>): void {
    const { subscriber, complete, signal } = subscription.request ?? {};
    if (!signal?.aborted) guarded(() => (subscriber ? subscriber.complete() : complete?.()));
    subscription.dispose();
  }

  private keyedOwner(key: unknown, subscription: HandlerSubscription<T>): Pick<this, 'release'> {
    const byKey = (this.#byKey ??= new Map()).set(key, subscription);
    return {
      release: () => {
        byKey.delete(key);
        this.release(subscription);
      },
    };
  }
}
