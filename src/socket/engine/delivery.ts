import { noop } from 'rxjs';
import { SocketError, tryOrReport, type ErrorHandler } from '../socket-error.js';
import { distance, gapError, isNext, positionOf, startOf, type Position } from './sequence.js';
import { advance, type ActiveTopic, type History, type TopicGroup } from './topic-group.js';
import type { TopicContext, TopicDefinition } from './topic-options.js';

export type Definition = TopicDefinition<unknown, unknown>;

/**
 * Returns the messages to replay to a topic that is not active yet, from the older topic of `group` that has the most
 * for it. A topic that resumes gets all that follow its `last`.
 */
export function findReplay<Frame>(
  group: TopicGroup<Frame> | undefined,
  event: unknown,
  definition: Definition,
  onError: ErrorHandler,
): History {
  const progress = group?.progressByEvent.get(event);
  // Activating the topic reports a `last` that can't be read.
  const start = progress && tryOrReport(noop, startOf, definition);
  const isWanted = ({ message, context }: History[0]): unknown => {
    if (!matches(definition, message, context)) return false;
    const position = start && positionOf(message, definition);
    return !start || (position && distance(position, start) > 0);
  };
  let latest: History = [];
  for (const older of group?.topics ?? []) {
    const count = start ? Infinity : (definition.replay ?? older.replay);
    // Topics that read the same event share one `Progress`.
    if (older.progress !== progress || latest.length >= count) continue;
    const wanted = older.history.filter((entry) => tryOrReport(onError, isWanted, entry));
    if (wanted.length > latest.length) latest = wanted.slice(-count);
  }
  return latest;
}

/**
 * Returns the function that takes each message of a topic's event, and delivers it if it is the topic's and no repeat.
 * It also returns the gap that the topic starts with, if it has one.
 *
 * @param start The position of the topic's `last`.
 */
export function createDelivery<Frame>(
  group: TopicGroup<Frame>,
  { subscriber, joined, progress, history, replay }: ActiveTopic<Frame>,
  definition: Definition,
  start: Position | undefined,
  onError: ErrorHandler,
): [receive: (message: unknown) => void, gap: SocketError | undefined] {
  const { sequence } = definition;
  // Each topic drops repeats by its own position: the group's has moved on if another topic got the message first.
  let reached = progress.position;
  // If the key was joined without this topic's `last`, the server won't send what follows it. The topic has got as far as
  // the messages that were replayed to it.
  let resumedAt = start && start !== reached ? { ...start, number: start.number + history.length } : undefined;
  history.splice(0, history.length - replay);

  function findResumeGap(next: Position): SocketError | undefined {
    const from = resumedAt;
    resumedAt = undefined;
    if (from && !(distance(next, from) <= 1)) return gapError(next, from, group.key!);
  }

  function select(message: unknown): void {
    const { join } = group;
    if (message !== undefined && message === join?.confirmation) return;
    if (!matches(definition, message, group.context)) return;
    const position = sequence && positionOf(message, definition);
    if (position && join?.state === 'pending' && !isNext(position, reached))
      join.hold(position.number, () => subscriber.closed || deliver(message, position));
    else deliver(message, position);
  }

  function deliver(message: unknown, position: Position | undefined): void {
    if (position) {
      if (distance(position, reached) <= 0) return;
      reached = position;
      const gap = advance(group, progress, message, position) ?? findResumeGap(position);
      if (gap) {
        for (const topic of group.topics) topic.joined.interrupt();
        onError(gap);
      }
    } else if (!sequence && !progress.position) {
      // If any topic of the group counts numbers, `last` must stay a numbered message for the group to resume from.
      progress.last = message;
    }
    if (replay && history.push({ message, context: group.context }) > replay) history.shift();
    subscriber.next(message);
  }

  function onUnreadable(error: SocketError): void {
    joined.interrupt();
    onError(error);
  }

  return [
    (message) => subscriber.closed || group.isWaiting || tryOrReport(onUnreadable, select, message),
    reached && findResumeGap({ ...reached, number: reached.number + 1 }),
  ];
}

function matches({ match }: Definition, message: unknown, context: TopicContext<unknown>): unknown {
  // `callUser` would allocate a closure for every message, even without a `match`.
  try {
    return !match || match(message, context);
  } catch (cause) {
    throw new SocketError('match', 'match threw', cause);
  }
}
