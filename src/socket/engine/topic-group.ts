import type { Join, JoinMember, SendJoin } from './join.js';
import { distance, gapError, type Position } from './sequence.js';
import type { TopicContext } from './topic-options.js';
import type { SocketError } from '../socket-error.js';

/** How far the topics of one key have read one event. A socket has a single event, and a hub has one for each name. */
export interface Progress {
  last?: unknown;
  position?: Position | undefined;
}

/** Delivered messages, oldest first. Each has the context that it was matched in, since a reconnection changes the id. */
export type History = { readonly message: unknown; readonly context: TopicContext<unknown> }[];

/** A topic that has subscribers. */
export interface ActiveTopic<Frame> extends JoinMember {
  /** Missing if the server doesn't confirm this topic's joins. */
  readonly sendJoin: SendJoin<Frame> | undefined;
  readonly progress: Progress;
  /** The latest messages that it delivered, and how many of them it keeps. */
  readonly history: History;
  readonly replay: number;
  /** Takes the messages that `route` finds for its key. A topic with `match` has none. */
  receiveRouted?: (message: unknown) => void;
  /** These are missing if a message could not be encoded. */
  readonly subscribeFrame?: ((context: TopicContext<unknown>) => Frame) | undefined;
  readonly unsubscribeFrame?: ((context: TopicContext<unknown>) => Frame) | undefined;
  /** Returns a value that is the same for equal frames. */
  readonly identify: (frame: Frame) => unknown;
}

/** The active topics that share a key. They are one subscription on the server. A topic without a key is alone. */
export interface TopicGroup<Frame> {
  readonly key: PropertyKey | undefined;
  /** Oldest first. The array is replaced on each change, since a delivery may be walking it. */
  topics: readonly ActiveTopic<Frame>[];
  readonly progressByEvent: Map<unknown, Progress>;
  /** What the latest call of a `subscribe` function received. `match` receives it too. */
  context: TopicContext<unknown>;
  /** The join that this group relies on, until that ends. */
  join?: Join | undefined;
  /** The topic whose subscribe message was used for that join. */
  joiner?: ActiveTopic<Frame>;
  /** True while a `TopicOrder` holds its join back. It delivers nothing until then. */
  isWaiting?: boolean;
}

/** Postpones joins and leaves, so that they stay in order with the send queue. */
export interface TopicOrder<Frame> {
  /** Called with each new group, before it is joined. */
  begin(key: unknown, group: TopicGroup<Frame>): void;
  /** Called when a topic has lost its subscribers. It stays in its group until `deactivate` is called. */
  end(key: unknown, group: TopicGroup<Frame>, deactivate: () => void): void;
}

/** Records a delivered message in `progress`. Returns an error if messages before it are missing. */
export function advance<Frame>(
  group: TopicGroup<Frame>,
  progress: Progress,
  message: unknown,
  position: Position,
): SocketError | undefined {
  const reached = progress.position;
  const step = distance(position, reached);
  // Another topic of the group has had this message.
  if (step <= 0) return;
  progress.position = position;
  progress.last = message;
  if (!reached || step === 1) return;
  // A hub's server may number the events of a room separately, or all in one sequence.
  if ([...group.progressByEvent.values()].some((other) => distance(position, other.position) === 1)) return;
  return gapError(position, reached, group.key ?? group.context.id);
}
