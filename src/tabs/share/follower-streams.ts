import { Observable, Subject } from 'rxjs';
import { subscribeOutsideZone } from '../../zone/zone.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { clone, notCloneable } from '../clone.js';
import { randomId } from '../random-id.js';
import { TabsError } from '../tabs-error.js';
import { asProperty } from './as-property.js';
import { keyOf } from './key.js';
import { fromFailure, unpack, type End, type Next, type Position, type Request, type Subscribed } from './messages.js';

/** A tab's one subscription at the leader, which all its subscribers with equal arguments share. */
interface Shared {
  readonly id: string;
  readonly key: string;
  readonly name: string;
  readonly args: unknown[];
  readonly stream: EventStream<unknown>;
  readonly values: Subject<unknown>;
  /** Whether the tab has received every update since the leader confirmed `position`. */
  isInStep: boolean;
  /** What `joined` gives for the stream. It is `undefined` under a leader of an older release, which doesn't say. */
  isJoined: boolean | undefined;
  /** The values that have passed on the channel for other tabs while this one waits for its first confirmation. */
  early: Next[];
  position?: Position;
  isProperty?: boolean;
  /** Whether the stream's function reads `last`. */
  resumes?: boolean;
  last?: { readonly value: unknown };
}

/** The streams that one tab subscribes to. It renews them with each leader, and notices values that it has missed. */
export class FollowerStreams {
  readonly #shared = new Map<string, Shared>();
  /** For each key whose `joined` property has subscribers, the subject that tells them of a change. */
  readonly #watchers = new Map<string, Subject<void>>();
  readonly #onUse: () => void;
  readonly #onGap: (error: TabsError) => void;
  #send: ((request: Request) => void) | undefined;
  #replaceLeader: (() => void) | undefined;
  #disposed = false;

  constructor(onUse: () => void, onGap: (error: TabsError) => void) {
    this.#onUse = onUse;
    this.#onGap = onGap;
  }

  /** While a stream has subscribers, equal arguments give the same object, so that a component keeps its subscription. */
  stream(name: string, original: unknown[]): EventStream<unknown> {
    const args = clone(original, `The arguments of '${name}'`);
    const key = keyOf([name, ...args]);
    const label = `${name}(${args.map((arg) => keyOf(arg)).join(', ')})`;
    const source = new Observable((subscriber) => {
      if (this.#disposed) return subscriber.complete();
      const existing = this.#shared.get(key);
      const shared = existing ?? {
        id: randomId(),
        key,
        name,
        args,
        stream,
        values: new Subject(),
        isInStep: false,
        isJoined: false,
        early: [],
      };
      this.#shared.set(key, shared);
      shared.values.subscribe(subscriber);
      subscriber.add(() => shared.values.observed || this.#remove(shared));
      if (!existing) this.#subscribe(shared);
      else if (existing.isProperty && existing.last) subscriber.next(existing.last.value);
      this.#onUse();
    });
    const joined = asProperty(
      () => !!this.#shared.get(key)?.isJoined,
      this.#watch(key),
      this,
      `joined(${label})`,
      false,
    );
    const stream: EventStream<unknown> = toStream(subscribeOutsideZone(source), { owner: this, name: label, joined });
    return this.#shared.get(key)?.stream ?? stream;
  }

  follow(send: (request: Request) => void, replaceLeader?: () => void): void {
    this.leaderLost();
    this.#replaceLeader = replaceLeader;
    this.#send = send;
    for (const shared of [...this.#shared.values()]) this.#subscribe(shared);
  }

  /** The leader has resigned or been replaced. The streams stay in step, since the next leader continues them. */
  leaderLost(): void {
    this.#send = undefined;
    for (const shared of this.#shared.values()) this.#setJoined(shared, false);
  }

  left(): void {
    for (const shared of this.#shared.values()) shared.isInStep = false;
    this.leaderLost();
  }

  receive(update: Subscribed | Next | End): void {
    const shared = this.#shared.get(update.key);
    if (!shared) return;
    if (update.type === 'next') {
      if (shared.isInStep) this.#advance(shared, update);
      else if (!shared.position) shared.early.push(update);
    } else if (shared.isInStep || update.ids.includes(shared.id)) {
      if (update.type === 'subscribed') return this.#align(shared, update);
      this.#remove(shared);
      if (update.failure) shared.values.error(fromFailure(update.failure));
      else shared.values.complete();
    } else if (update.type === 'end') {
      shared.early = [];
    }
  }

  dispose(): void {
    this.#disposed = true;
    for (const { values } of this.#shared.values()) values.complete();
    for (const watchers of this.#watchers.values()) watchers.complete();
  }

  /** Emits when the stream with this key may have become joined, or ceased to be. */
  #watch(key: string): Observable<void> {
    return new Observable((subscriber) => {
      if (this.#disposed) return subscriber.complete();
      const watchers = this.#watchers.get(key) ?? new Subject();
      this.#watchers.set(key, watchers);
      subscribeOutsideZone(watchers).subscribe(subscriber);
      this.#replaceOlderLeader(key);
      return () => watchers.observed || this.#watchers.delete(key);
    });
  }

  #setJoined(shared: Shared, isJoined: boolean | undefined): void {
    // A subscriber that was notified just before may have made this tab leave.
    shared.isJoined = isJoined && shared.isInStep;
    this.#watchers.get(shared.key)?.next();
    this.#replaceOlderLeader(shared.key);
  }

  /** Under a leader that doesn't say whether a stream is joined, a live value would never become current. */
  #replaceOlderLeader(key: string): void {
    const shared = this.#shared.get(key);
    if (!shared || shared.isJoined !== undefined || !this.#watchers.has(key)) return;
    this.#replaceLeader?.();
    this.#replaceLeader = undefined;
  }

  /** Makes `joined` false for a moment, which tells its subscribers that values may have been missed. */
  #renewJoin(shared: Shared, isJoined: boolean | undefined): void {
    this.#setJoined(shared, false);
    this.#setJoined(shared, isJoined);
  }

  #subscribe(shared: Shared, withLast = true): void {
    const { id, key, name, args, position, isInStep } = shared;
    const last = withLast ? shared.last : undefined;
    const suspended = !!position && !isInStep;
    shared.early = [];
    try {
      this.#send?.({ type: 'subscribe', id, key, name, args, position, last: last?.value, suspended });
    } catch (cause) {
      // A subscriber has changed the last value, for example through Vue's proxies. Only a stream that resumes needs it.
      if (last && !shared.resumes) return this.#subscribe(shared, false);
      this.#remove(shared);
      shared.values.error(notCloneable(`The last value of '${name}'`, cause));
    }
  }

  #remove(shared: Shared): void {
    if (this.#shared.get(shared.key) !== shared) return;
    this.#shared.delete(shared.key);
    this.#send?.({ type: 'unsubscribe', key: shared.key });
    this.#setJoined(shared, false);
  }

  /** Compares the leader's position with this tab's, and goes on from there. */
  #align(shared: Shared, { position, resumes, isProperty, joined, current, last }: Subscribed): void {
    const own = shared.position;
    const behind = own?.series === position.series ? position.count - own.count : Infinity;
    shared.isInStep = true;
    shared.isProperty = isProperty;
    shared.resumes = resumes;
    // A stream that resumes from an earlier value repeats what this tab has had, and `advance` skips that.
    if (behind === 0 || (behind < 0 && resumes && !isProperty)) return this.#setJoined(shared, joined);
    shared.position = position;
    this.#renewJoin(shared, joined);
    const early = shared.early.splice(0);
    if (resumes && !isProperty) shared.last = { value: last };
    if (current) this.#deliver(shared, unpack(current));
    else if (own) this.#reportGap(shared);
    // The early values count only if they lead up to this position. Otherwise the stream has been restarted since.
    else if (early[0]?.count === position.count - early.length + 1)
      for (const next of early) this.#deliver(shared, unpack(next));
  }

  #advance(shared: Shared, next: Next): void {
    const { count } = next;
    const own = shared.position!;
    if (!(count > own.count)) return;
    shared.position = { series: own.series, count };
    if (count > own.count + 1) {
      this.#renewJoin(shared, shared.isJoined);
      this.#reportGap(shared);
    }
    this.#deliver(shared, unpack(next));
  }

  #deliver(shared: Shared, value: unknown): void {
    shared.last = { value };
    shared.values.next(value);
  }

  #reportGap({ name, isProperty }: Shared): void {
    // A property's next value makes up for any that were missed.
    if (isProperty) return;
    this.#onGap(new TabsError('gap', `This tab may have missed values of '${name}', as happens while it is suspended`));
  }
}
