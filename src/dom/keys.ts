import { matchKeyBindingPress, parseKeybinding, type KeyBindingPress } from 'tinykeys';
import { checkString, refuse } from '../errors/arguments.js';

const MODIFIER = /^(Control|Shift|Alt|Meta|AltGraph|(Caps|Num|Scroll)Lock|(Fn|Symbol)(Lock)?)$/;
const KEY = /^(.\p{M}*|[a-z][a-z\d]*)$/iu;
const MISNOMER = /^(esc|return|del|ins|up|down|left|right|spacebar|ctrl|cmd|plus)$/i;

/** A test of `keydown` events. What tinykeys would take and then never match is refused. */
export function parseKeys(keys: string | readonly string[]): (event: KeyboardEvent) => boolean {
  const list = [keys].flat();
  if (!list.length) refuse('keys', 'a shortcut, or an array of at least one', keys);
  const presses = list.map(parsePress);
  // Autofill sends a `keydown` that has no key.
  return (event) => !!event.key && presses.some((press) => matchKeyBindingPress(event, press));
}

function parsePress(text: string): KeyBindingPress {
  checkString(text, 'keys');
  let presses: KeyBindingPress[];
  try {
    presses = parseKeybinding(text);
  } catch {
    refuse('keys', 'a shortcut with a valid regular expression in its parentheses', text);
  }
  if (presses.length > 1) refuse('keys', "one keystroke such as 'Shift+a', with no spaces and no sequence", text);
  const [modifiers, key] = presses[0]!;
  if (!modifiers.every((modifier) => MODIFIER.test(modifier))) {
    refuse('keys', 'a shortcut with modifiers such as $mod, Control, Shift, Alt and Meta', text);
  }
  if (typeof key === 'string' && (!KEY.test(key) || MISNOMER.test(key))) {
    refuse('keys', "a shortcut that ends in a key or code such as 's', 'Escape', 'ArrowUp' or 'Space'", text);
  }
  return [modifiers, key];
}
