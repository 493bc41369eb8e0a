import { refuse } from '../../errors/arguments.js';
import { callUser, SocketError } from '../socket-error.js';
import type { TopicDefinition } from './topic-options.js';

/** Where a message stands in its topic's numbering. */
export interface Position {
  readonly number: number;
  readonly epoch: unknown;
}

/** Returns `undefined` for a message without a number. Throws a `SocketError` if the user's functions fail. */
export function positionOf<In>(message: In, { sequence, epoch }: TopicDefinition<In, unknown>): Position | undefined {
  if (!sequence) return;
  return callUser('match', 'sequence or epoch', () => {
    const number = sequence(message);
    if (number == null) return;
    // One absurdly large number would make every later message look like a repeat.
    if (!Number.isSafeInteger(number)) refuse('its number', 'an integer', number);
    return { number, epoch: epoch?.(message) };
  });
}

/** Returns the position of a topic's `last` option. Throws if that has no number, since the topic then can't resume. */
export function startOf<In>(definition: TopicDefinition<In, unknown>): Position | undefined {
  if (definition.last == null || !definition.sequence) return;
  const position = positionOf(definition.last, definition);
  if (!position) throw new SocketError('match', "A topic can't resume: its last has no number");
  return position;
}

/** How many numbers `position` is ahead of `reached`: 0 or less for a repeat, and `NaN` if they can't be compared. */
export function distance(position: Position, reached: Position | undefined): number {
  return reached && Object.is(position.epoch, reached.epoch) ? position.number - reached.number : NaN;
}

/** Whether `position` directly follows `reached`. Before the first message, a numbering may start at 0 or 1. */
export function isNext(position: Position, reached: Position | undefined): boolean {
  return reached ? distance(position, reached) === 1 : position.number <= 1;
}

export function gapError(position: Position, reached: Position, topic: PropertyKey): SocketError {
  const detail = distance(position, reached) ? `, not ${reached.number + 1}` : ' of a new epoch';
  const text = `Topic '${String(topic)}' has a gap: after ${reached.number} came ${position.number}${detail}`;
  return Object.assign(new SocketError('gap', text), { topic });
}
