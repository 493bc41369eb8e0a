// What a keystroke stands for when the layout or a modifier has changed its `key`.

/** What a US keyboard types on each punctuation key, without and with Shift. */
const PUNCTUATION_BY_CODE: Record<string, string> = {
  Backquote: '`~',
  Backslash: '\\|',
  BracketLeft: '[{',
  BracketRight: ']}',
  Comma: ',<',
  Equal: '=+',
  Minus: '-_',
  Period: '.>',
  Quote: `'"`,
  Semicolon: ';:',
  Slash: '/?',
};

const NON_LATIN_LETTER = /^(?!\p{Script=Latin})[\p{L}\p{M}]+$/u;

/**
 * The character that a US keyboard has on the physical key, if the keystroke should count as that. It never does for a
 * Latin letter or digit, so on Dvorak or AZERTY a shortcut follows the layout.
 */
export function physicalKeyOf(event: KeyboardEvent): string | undefined {
  const { key, code, altKey, shiftKey, keyCode } = event;
  const isCharacter = key === 'Dead' ? altKey : !/^[A-Z]\w+$/.test(key);
  if (!isCharacter || /^[a-z\d]$/i.test(key) || mayUseAltGr(event)) return undefined;
  if (/^Digit\d$/.test(code)) return code.at(-1);

  const isOptionCharacter = altKey && !/^[ -~]$/.test(key);
  if (!/^Key[A-Z]$/.test(code)) {
    const isReplaced = NON_LATIN_LETTER.test(key) || (isOptionCharacter && !/^\p{L}$/u.test(key));
    const [plain, shifted] = PUNCTUATION_BY_CODE[code] ?? '';
    return isReplaced || (shiftKey && key === shifted) ? plain : undefined;
  }
  // With Option, the key code still gives the layout's own letter.
  if (altKey && keyCode >= 65 && keyCode <= 90) return String.fromCharCode(keyCode);
  return isOptionCharacter || !isOwnKeyOfLatinLayout(event) ? code.at(-1) : undefined;
}

/** Whether the keystroke is a symbol that the layout types with Shift or AltGr, such as `?`. */
export function isShiftedSymbol(event: KeyboardEvent): boolean {
  // With Command held, a Mac reports the unshifted character.
  return /^[\p{P}\p{S}]$/u.test(event.key) && !event.metaKey && (event.shiftKey || isAltGraphDown(event));
}

/** Firefox also reports a Mac's Option as AltGraph. Unlike AltGr, that comes with Alt and without Control. */
export function isAltGraphDown(event: KeyboardEvent): boolean {
  return event.getModifierState('AltGraph') && !(event.altKey && !event.ctrlKey);
}

/** Whether AltGr may be typing a character, as in `@` on a German keyboard. On Windows, Control and Alt act as AltGr. */
function mayUseAltGr(event: KeyboardEvent): boolean {
  const { key, altKey, ctrlKey, shiftKey } = event;
  if (/Mac|iPhone|iPad/.test(globalThis.navigator?.platform)) return false;
  return isAltGraphDown(event) || (ctrlKey && altKey && !shiftKey && !NON_LATIN_LETTER.test(key));
}

/** Latin layouts move letters and punctuation around: Dvorak has a comma on `KeyW`, and its `w` elsewhere. */
function isOwnKeyOfLatinLayout({ key, code }: KeyboardEvent): boolean {
  // Greek and Hebrew also have punctuation on `KeyQ` or `KeyW`, but no other `q` or `w`.
  return /^[\p{Script=Latin}',.;"<>:?]$/u.test(key) && !/^(KeyQ[;:]|KeyW')$/.test(code + key);
}
