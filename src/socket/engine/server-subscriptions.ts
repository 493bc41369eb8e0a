import { tryOrReport, type ErrorHandler } from '../socket-error.js';
import type { TopicGroup, ActiveTopic } from './topic-group.js';
import type { Connection } from './transport.js';

/** Sends the subscribe and unsubscribe messages that keep the server in step with the topics that have subscribers. */
export class ServerSubscriptions<Frame> {
  readonly #onError: ErrorHandler;
  /** The groups that the server has been told of, each with the topic whose subscribe message was used. */
  readonly #subscribed = new Map<TopicGroup<Frame>, { topic: ActiveTopic<Frame>; identity: unknown }>();
  /** The groups that rely on each subscription. Groups without a key share one if their subscribe frames are equal. */
  readonly #groupsByIdentity = new Map<unknown, Set<TopicGroup<Frame>>>();
  /** Groups that ended while there was no connection. A server that recovers the connection still has them. */
  #endedOffline: (() => void)[] = [];
  #connection: Connection<Frame> | undefined;
  #lastId = 0;

  constructor(onError: ErrorHandler) {
    this.#onError = onError;
  }

  /** Switches to a new connection, or to none. The caller then calls `subscribe` for every topic. */
  use(connection?: Connection<Frame>): void {
    this.#connection = connection;
    if (!connection) return;
    const ended = this.#endedOffline.splice(0);
    if (connection.isRecovered) return ended.forEach((unsubscribe) => unsubscribe());
    this.#subscribed.clear();
    this.#groupsByIdentity.clear();
  }

  /** Sends the subscribe message of `topic`, unless the server already has its group. */
  subscribe(group: TopicGroup<Frame>, topic: ActiveTopic<Frame>): void {
    const connection = this.#connection;
    const isNeeded = (): boolean =>
      connection === this.#connection && group.topics.length > 0 && !this.#subscribed.has(group);
    if (!connection || !topic.subscribeFrame || !isNeeded()) return;
    tryOrReport(this.#onError, () => {
      const frame = topic.subscribeFrame!(
        (group.context = { id: `topic-${++this.#lastId}`, last: topic.progress.last }),
      );
      // The user's function may have left the topic, dropped the connection, or subscribed to this key again.
      if (!isNeeded()) return;
      const identity = group.key === undefined ? topic.identify(frame) : group;
      const groups = this.#groupsByIdentity.get(identity) ?? new Set();
      this.#subscribed.set(group, { topic, identity });
      this.#groupsByIdentity.set(identity, groups.add(group));
      if (groups.size > 1) return;
      if (!connection.subscribe) return void connection.send(frame);
      const awaitsReply = connection.subscribe(frame, (error) => {
        const { held = [] } = group;
        group.held = undefined;
        if (!error) return held.sort((a, b) => a.number - b.number).forEach(({ deliver }) => deliver());
        const failed = [...groups];
        failed.forEach((group) => this.#forget(group));
        // After a lost connection, the next one sends the message again, even if it is recovered.
        if (error.code !== 'closed')
          for (const { subscriber } of failed.flatMap(({ topics }) => topics)) subscriber.error(error);
      });
      if (awaitsReply) group.held = [];
    });
  }

  /** Sends the unsubscribe message of a group whose last topic, `leaver`, has ended. */
  unsubscribe(group: TopicGroup<Frame>, leaver: ActiveTopic<Frame>): void {
    const entry = this.#subscribed.get(group);
    if (!entry) return;
    if (!this.#connection) return void this.#endedOffline.push(() => this.unsubscribe(group, leaver));
    // The topic that subscribed comes first, since its unsubscribe message may have to match what it sent then.
    const toFrame = entry.topic.unsubscribeFrame ?? leaver.unsubscribeFrame;
    const isLast = this.#groupsByIdentity.get(entry.identity)?.size === 1;
    const context = { id: group.context.id, last: (entry.topic.unsubscribeFrame ? entry.topic : leaver).progress.last };
    const frame = isLast && toFrame ? tryOrReport(this.#onError, toFrame, context) : undefined;
    // If the user's function has subscribed again, the server's subscription stays.
    if (!group.topics.length && this.#forget(group) && frame !== undefined)
      tryOrReport(this.#onError, () => this.#connection?.send(frame));
  }

  /** Returns true if `group` was the last to rely on its subscription. */
  #forget(group: TopicGroup<Frame>): boolean {
    const identity = this.#subscribed.get(group)?.identity;
    const groups = this.#groupsByIdentity.get(identity);
    this.#subscribed.delete(group);
    return !!groups?.delete(group) && !groups.size && this.#groupsByIdentity.delete(identity);
  }
}
