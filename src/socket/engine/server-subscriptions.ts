import { tryOrReport } from '../socket-error.js';
import { Join, type JoinSettings } from './join.js';
import type { ActiveTopic, TopicGroup } from './topic-group.js';
import type { Connection } from './transport.js';

/** Sends the subscribe and unsubscribe messages that keep the server in step with the topics that have subscribers. */
export class ServerSubscriptions<Frame> {
  connection: Connection<Frame> | undefined;
  readonly #settings: JoinSettings;
  /** The joins that have groups, by identity. Groups without a key share one if their subscribe frames are equal. */
  readonly joins = new Map<unknown, Join>();
  /** The pending and late joins, oldest first. One may have lost its groups, and its reply is then still to come. */
  readonly #unconfirmed = new Set<Join>();
  /** Groups that ended while there was no connection. A server that recovers the connection still has them. */
  readonly #endedOffline: (() => void)[] = [];
  #resumeQueue: (() => void) | undefined;
  #lastId = 0;

  constructor(settings: JoinSettings) {
    this.#settings = settings;
  }

  /** Switches to a new connection, or to none. The caller then calls `subscribe` for every topic. */
  use(connection?: Connection<Frame>): void {
    this.connection = this.#resumeQueue = undefined;
    // A reply can only come on the connection that carried its join. So even a recovered one sends these again.
    for (const join of this.#unconfirmed) join.end();
    if (!connection) return;
    const ended = this.#endedOffline.splice(0);
    if (!connection.isRecovered) for (const join of this.joins.values()) join.end();
    this.connection = connection;
    for (const unsubscribe of ended) unsubscribe();
  }

  /** Returns whether a join is pending. If so, `resume` is called when that may have changed. */
  isJoining(resume: () => void): boolean {
    this.#resumeQueue = resume;
    for (const { state } of this.#unconfirmed) if (state === 'pending') return true;
    return false;
  }

  /** Sends the subscribe message of `topic`, unless the server already has its group. */
  subscribe(group: TopicGroup<Frame>, topic: ActiveTopic<Frame>): void {
    const { connection } = this;
    const { key } = group;
    const isNeeded = (): boolean => connection === this.connection && group.topics.length > 0 && !group.join;
    if (!connection || !topic.subscribeFrame || group.isWaiting || !isNeeded()) return;
    const { onError } = this.#settings;
    tryOrReport(onError, () => {
      const frame = topic.subscribeFrame!(
        (group.context = { id: `topic-${++this.#lastId}`, last: topic.progress.last }),
      );
      // The user's function may have left the topic, dropped the connection, or subscribed to this key again.
      if (!isNeeded()) return;
      // The prefix keeps a key apart from the text that identifies a frame.
      const identity = typeof key === 'string' ? `key ${key}` : (key ?? topic.identify(frame));
      const join = (group.join =
        this.joins.get(identity) ?? new Join(identity, this.#settings, this.#onChange, this.#resume));
      this.joins.set(identity, join);
      group.joiner = topic;
      if (join.groups.add(group).size > 1) return;
      const { sendJoin } = topic;
      this.#unconfirmed.add(join);
      const send = (): boolean =>
        sendJoin ? sendJoin(connection, frame, join, group.context) : connection.send(frame);
      if (!tryOrReport(onError, send)) join.end();
      else if (sendJoin) join.expectReply();
      else join.confirm();
    });
  }

  /** Sends the unsubscribe message of a group whose last topic, `leaver`, has ended. */
  unsubscribe(group: TopicGroup<Frame>, leaver: ActiveTopic<Frame>): void {
    const { join, joiner } = group;
    if (!join) return;
    if (!this.connection) return void this.#endedOffline.push(() => this.unsubscribe(group, leaver));
    const { onError } = this.#settings;
    // The topic that subscribed comes first, since its unsubscribe message may have to match what it sent then.
    const { unsubscribeFrame, progress } = joiner?.unsubscribeFrame ? joiner : leaver;
    const context = { id: group.context.id, last: progress.last };
    const frame =
      join.groups.size === 1 && unsubscribeFrame ? tryOrReport(onError, unsubscribeFrame, context) : undefined;
    // If the user's function has subscribed again, the server's subscription stays.
    if (group.topics.length || group.join !== join) return;
    group.join = undefined;
    join.groups.delete(group);
    if (join.groups.size) return;
    this.joins.delete(join.identity);
    if (frame !== undefined) tryOrReport(onError, () => this.connection?.send(frame));
    // Calls that were made in the room still wait for the reply to a pending join.
    if (join.state !== 'pending') join.end();
  }

  readonly #onChange = (join: Join): void => {
    if (join.state !== 'late') this.#unconfirmed.delete(join);
    if (join.state === 'ended' && join.groups.size) {
      this.joins.delete(join.identity);
      for (const group of join.groups) group.join = undefined;
    }
  };

  readonly #resume = (): void => this.#resumeQueue?.();
}
