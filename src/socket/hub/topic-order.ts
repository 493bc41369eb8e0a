import type { SendQueue } from '../engine/send-queue.js';
import type { TopicGroup, TopicOrder } from '../engine/topic-group.js';
import type { Topics } from '../engine/topics.js';
import type { OutgoingCall } from './transport.js';

type Group = TopicGroup<OutgoingCall>;

/**
 * Keeps a hub in a room until the queued calls that were made in it have been sent, even across a reconnection.
 * A join that comes after such a leave waits for it, since it may be for the same room, or replace that room.
 */
export class HubTopicOrder implements TopicOrder<OutgoingCall> {
  readonly #topics: Topics<OutgoingCall>;
  readonly #queue: SendQueue<OutgoingCall, OutgoingCall>;
  /** For each group, how many calls had been queued before it began. */
  readonly #callsBefore = new WeakMap<Group, number>();
  /** The groups whose leave is waiting for calls. */
  readonly #leaving = new Map<Group, { readonly key: unknown; readonly finish: () => void }>();

  constructor(topics: Topics<OutgoingCall>, queue: SendQueue<OutgoingCall, OutgoingCall>) {
    this.#topics = topics;
    this.#queue = queue;
  }

  begin(key: unknown, group: Group): void {
    for (const [left, leave] of this.#leaving) {
      // A room that is left and entered again before it was joined, as under React's StrictMode, needs just one join.
      if (leave.key !== key || left.join || left.isWaiting) continue;
      this.#callsBefore.set(group, this.#callsBefore.get(left)!);
      return leave.finish();
    }
    this.#callsBefore.set(group, this.#queue.added);
    if (!this.#leaving.size) return;
    group.isWaiting = true;
    this.#queue.afterQueued(() => {
      group.isWaiting = false;
      for (const topic of group.topics) this.#topics.server.subscribe(group, topic);
    });
  }

  end(key: unknown, group: Group, deactivate: () => void): void {
    const hasQueuedCalls = this.#queue.size && this.#queue.added > this.#callsBefore.get(group)!;
    if (group.topics.length > 1 || !hasQueuedCalls) return deactivate();
    const { groups } = this.#topics;
    const finish = (): void => {
      if (!this.#leaving.delete(group)) return;
      groups.delete(group);
      deactivate();
    };
    // The group gives up its key, and stays among the groups that a new connection joins.
    groups.delete(key);
    groups.set(group, group);
    this.#leaving.set(group, { key, finish });
    this.#queue.afterQueued(finish);
    group.topics[0]?.joined.update();
  }
}
