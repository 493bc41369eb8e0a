import { filter, Observable, share, Subject } from 'rxjs';
import { ask, orFault, type Fault } from '../socket-error.js';
import { encode, fingerprint, type Codec, type Frame } from './codec.js';
import type { Connection } from './connection.js';
import { gapBefore, isRepeat, placeOf, type Place } from './sequence.js';
import type { TopicContext, TopicMessage, TopicDefinition } from './topic-options.js';

type Line<In> = (context: TopicContext<In>) => Frame;

/** What one topic says to the server. */
interface Script<In> {
  readonly subscribe?: Line<In> | undefined;
  readonly unsubscribe?: Line<In> | undefined;
}

/** What the topics of one key share, while any has subscribers. A topic without a key has its own. */
interface Feed<In> {
  readonly key: PropertyKey | undefined;
  /** One for each topic. The oldest that can speaks for all. */
  readonly scripts: Set<Script<In>>;
  readonly routed: Subject<In>;
  context: TopicContext<In>;
  last?: In;
  reached?: Place;
  /** Set once the current connection has been told, by `script`. To the server, feeds of one `identity` are one. */
  told?: { readonly script: Script<In>; readonly identity: unknown } | undefined;
}

/** Keeps the server subscribed to the topics that have subscribers, and picks out their messages. */
export class Topics<In, Out> {
  readonly #codec: Codec<In, Out>;
  readonly #fault: Fault;
  readonly #feeds = new Map<unknown, Feed<In>>();
  /** How many feeds rely on each subscription of the current connection, by identity. */
  readonly #users = new Map<unknown, number>();
  #connection: Connection | undefined;
  #lastId = 0;

  constructor(codec: Codec<In, Out>, fault: Fault) {
    this.#codec = codec;
    this.#fault = fault;
  }

  /** Moves to a new connection, or to none. */
  use(connection?: Connection): void {
    this.#connection = connection;
    this.#users.clear();
    for (const feed of this.#feeds.values()) feed.told = undefined;
    for (const feed of this.#feeds.values()) for (const script of feed.scripts) this.#announce(feed, script);
  }

  /** Takes the messages that are routed to `key`. */
  find(key: unknown): Subject<In> | undefined {
    return this.#feeds.get(key)?.routed;
  }

  /** `source` has every message for a topic with `match`. For a routed one it has none, and only ends the topic. */
  create(options: TopicDefinition<In, Out>, source: Observable<In>): Observable<In> {
    // Read now, and by name: the caller may reuse the object, or have made it with a class.
    const { key, subscribe, unsubscribe, match, sequence, epoch } = options;
    return new Observable<In>((subscriber) => {
      const script: Script<In> =
        orFault(this.#fault, () => ({
          subscribe: this.#toLine(subscribe, 'subscribe'),
          unsubscribe: this.#toLine(unsubscribe, 'unsubscribe'),
        })) ?? {};
      const slot = key ?? script;
      const feed = this.#feeds.get(slot) ?? {
        key,
        scripts: new Set(),
        routed: new Subject(),
        context: { id: '', last: undefined },
      };
      this.#feeds.set(slot, feed);
      feed.scripts.add(script);
      subscriber.add(() => {
        feed.scripts.delete(script);
        if (!feed.scripts.size) this.#withdraw(slot, feed, script);
      });
      const admits = this.#gate(feed, { subscribe, match, sequence, epoch });
      if (!match) source.subscribe(subscriber);
      (match ? source : feed.routed)
        .pipe(filter((message) => !!orFault(this.#fault, admits, message)))
        .subscribe(subscriber);
      this.#announce(feed, script);
    }).pipe(share());
  }

  /** Tells whether one topic gets a message, and keeps the feed's count. */
  #gate(feed: Feed<In>, options: TopicDefinition<In, Out>): (message: In) => boolean {
    const { match, sequence } = options;
    // The topic's own: the feed's has moved on if another topic of this key got the message first.
    let { reached } = feed;
    return (message) => {
      if (match && !ask('match', 'match', () => match(message, feed.context))) return false;
      const place = sequence && placeOf(message, options);
      if (!place) {
        if (!sequence && !feed.reached) feed.last = message;
        return true;
      }
      if (isRepeat(place, reached)) return false;
      reached = place;
      if (!isRepeat(place, feed.reached)) {
        const gap = gapBefore(place, feed.reached, feed.key ?? feed.context.id);
        feed.reached = place;
        feed.last = message;
        if (gap) this.#fault(gap);
      }
      return true;
    };
  }

  /** A plain message is encoded at once, since its owner may go on to change it. */
  #toLine(message: TopicMessage<In, Out> | undefined, name: string): Line<In> | undefined {
    if (message === undefined) return;
    if (typeof message === 'function') {
      const produce = message as (context: TopicContext<In>) => Out;
      return (context) =>
        encode(
          this.#codec,
          ask('encode', name, () => produce(context)),
        );
    }
    const frame = encode(this.#codec, message);
    return () => frame;
  }

  #announce(feed: Feed<In>, script: Script<In>): void {
    const connection = this.#connection;
    if (!connection || feed.told || !script.subscribe) return;
    orFault(this.#fault, () => {
      const frame = script.subscribe!((feed.context = { id: `topic-${++this.#lastId}`, last: feed.last }));
      // That was the user's code, which may have left the topic or the connection, or joined this key again.
      if (!feed.scripts.size || feed.told || connection !== this.#connection) return;
      const identity = feed.key === undefined ? fingerprint(frame) : feed;
      feed.told = { script, identity };
      if (this.#count(identity, 1) === 1) connection.send(frame);
    });
  }

  #withdraw(slot: unknown, feed: Feed<In>, leaver: Script<In>): void {
    const { told, context, last } = feed;
    // That of the topic which subscribed, since it may have to cite what was said then.
    const unsubscribe = told && this.#users.get(told.identity) === 1 && (told.script.unsubscribe ?? leaver.unsubscribe);
    const frame = unsubscribe ? orFault(this.#fault, unsubscribe, { id: context.id, last }) : undefined;
    // That was the user's code too. If it has joined again, the server's subscription stays.
    if (feed.scripts.size || this.#feeds.get(slot) !== feed) return;
    this.#feeds.delete(slot);
    if (feed.told && !this.#count(feed.told.identity, -1) && frame !== undefined)
      orFault(this.#fault, () => this.#connection!.send(frame));
  }

  #count(identity: unknown, change: number): number {
    const users = (this.#users.get(identity) ?? 0) + change;
    if (users) this.#users.set(identity, users);
    else this.#users.delete(identity);
    return users;
  }
}
