import { matchKeyBindingPress, parseKeybinding, type KeyBindingPress } from 'tinykeys';
import { checkString, refuse } from '../errors/arguments.js';
import { isKeyName, isModifier, toStandardName } from './key-names.js';
import { isAltGraphDown, isShiftedSymbol, physicalKeyOf } from './layouts.js';

/** One keystroke of a shortcut: its modifiers, and its key. */
export type Chord = KeyBindingPress;

const CHARACTER = /^.\p{M}*$/u;
const NAME = /^[a-z][a-z\d]+$/i;

/**
 * Parses shortcuts into sequences of chords. A shortcut that can't be parsed throws. One that is well formed but names
 * no known key is passed to `onUnknownKey`.
 */
export function parseKeys(keys: string | readonly string[], onUnknownKey: (error: TypeError) => void): Chord[][] {
  const list = [keys].flat();
  if (!list.length) refuse('keys', 'a shortcut, or an array of at least one', keys);
  return list.map((text) => {
    checkString(text, 'keys');
    if (/\s\+\s/.test(text)) refuse('keys', "a shortcut such as 'Shift+a', with no spaces around the +", text);
    const words = text.trim().split(/\s+/);
    return words.map((word) => parseChord(word, text, onUnknownKey));
  });
}

/** Whether `event` is `chord`, by its own `key` or `code`. */
export function matchesExactly(event: KeyboardEvent, chord: Chord): boolean {
  return matchKeyBindingPress(event, chord);
}

/** Whether `event` is `chord` by its physical key, or without the Shift or AltGr that it took to type a symbol. */
export function matchesByFallback(event: KeyboardEvent, chord: Chord): boolean {
  const matchesAs = (key: string, ignored?: RegExp): boolean => {
    const getModifierState = (name: string): boolean => !ignored?.test(name) && event.getModifierState(name);
    return matchKeyBindingPress({ key, code: '', getModifierState } as KeyboardEvent, chord);
  };
  const physicalKey = physicalKeyOf(event);
  if (physicalKey && matchesAs(physicalKey)) return true;
  return isShiftedSymbol(event) && matchesAs(event.key, isAltGraphDown(event) ? /Shift|Control|Alt/ : /Shift/);
}

export function isEscapeChord([, key]: Chord): boolean {
  return typeof key !== 'string' && key.test('Escape');
}

function parseChord(word: string, text: string, onUnknownKey: (error: TypeError) => void): Chord {
  let chord: Chord;
  try {
    chord = parseKeybinding(word.replace(/(?<=^|\+)(\$?mod|CmdOrCtrl)(?=\+)/i, '$mod'))[0]!;
  } catch {
    refuse('keys', 'a shortcut with a valid regular expression in its parentheses', text);
  }
  const modifiers = chord[0].map(toStandardName);
  if (!modifiers.every(isModifier)) {
    refuse('keys', 'a shortcut with modifiers such as $mod, Control, Shift, Alt and Meta', text);
  }
  if (typeof chord[1] !== 'string') return [modifiers, chord[1]];

  const key = toStandardName(chord[1]);
  if (CHARACTER.test(key) || isModifier(key)) return [modifiers, key];
  if (!NAME.test(key)) {
    refuse('keys', "a shortcut that ends in a key or code such as 's', 'Escape', 'ArrowUp' or 'Space'", text);
  }
  if (!isKeyName(key)) {
    onUnknownKey(new TypeError(`'${key}' in the shortcut '${text}' is not a known key, such as 'Escape' or 'KeyS'`));
  }
  // A regular expression makes tinykeys ignore the case of a code too.
  return [modifiers, new RegExp(`^(${/^space$/i.test(key) ? 'Space| ' : key})$`, 'i')];
}
