import { isModifier } from './key-names.js';
import { matchesByFallback, matchesExactly, type Chord } from './keys.js';
import type { Match, Shortcut } from './keystrokes.js';

/** The longest pause between the keystrokes of a sequence, in ms. */
const SEQUENCE_TIMEOUT = 1000;

/**
 * Follows the keystrokes of one subscription through its sequences. A plain shortcut is a sequence of one.
 *
 * @param isAvailable Whether a keystroke may count. One that doesn't, such as typing in a field, breaks a sequence.
 */
export function followSequences(
  sequences: Chord[][],
  isAvailable: (event: KeyboardEvent) => boolean,
): Pick<Shortcut, 'match' | 'reset'> {
  /** The sequences that have begun, each with the index of its next chord. */
  let begun: { chords: Chord[]; index: number }[] = [];
  let lastTime = 0;
  const starts = sequences.map((chords) => ({ chords, index: 0 }));

  function match(event: KeyboardEvent): Match | undefined {
    // Autofill sends a `keydown` that has no key.
    if (!event.key || !event.getModifierState) return undefined;
    const isInTime = !event.repeat && event.timeStamp - lastTime <= SEQUENCE_TIMEOUT;
    const continued = [];
    let best: Match | undefined;

    for (const { chords, index } of isInTime ? [...begun, ...starts] : starts) {
      const isExact = matchesExactly(event, chords[index]!);
      if (!(isExact || matchesByFallback(event, chords[index]!)) || !isAvailable(event)) continue;
      if (index + 1 < chords.length) continued.push({ chords, index: index + 1 });
      else if (!best || (isExact && !best.isExact)) best = { isExact, length: chords.length };
    }
    // Holding a key, or pressing the Shift of the next chord, neither advances a sequence nor breaks it.
    if (event.repeat || (isModifier(event.key) && !continued.length)) return best;
    begun = continued;
    lastTime = event.timeStamp;
    return best;
  }
  return { match, reset: () => (begun = []) };
}
