import { refuse } from '../../errors/arguments.js';
import { ask, SocketError } from '../socket-error.js';
import type { TopicDefinition } from './topic-options.js';

/** Where a message stands in its topic's count. */
export interface Place {
  readonly number: number;
  readonly epoch: unknown;
}

/** Gives `undefined` for a message outside the count. Throws a `SocketError` if it can't tell. */
export function placeOf<In>(message: In, { sequence, epoch }: TopicDefinition<In, unknown>): Place | undefined {
  return ask('match', 'sequence or epoch', () => {
    const number = sequence!(message);
    if (number == null) return;
    if (!Number.isInteger(number)) refuse('its number', 'an integer', number);
    return { number, epoch: epoch?.(message) };
  });
}

export function isRepeat(place: Place, reached: Place | undefined): boolean {
  return !!reached && place.epoch === reached.epoch && place.number <= reached.number;
}

export function gapBefore(place: Place, reached: Place | undefined, topic: PropertyKey): SocketError | undefined {
  if (!reached) return;
  const [due, isAfresh] = [reached.number + 1, place.epoch !== reached.epoch];
  if (place.number === due && !isAfresh) return;
  const jump = `after ${reached.number} came ${place.number}${isAfresh ? ' of a new epoch' : `, not ${due}`}`;
  return Object.assign(new SocketError('gap', `Topic '${String(topic)}' has a gap: ${jump}`), { topic });
}
