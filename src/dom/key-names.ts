/** Other spellings of keys and modifiers, in lower case. */
const ALIASES: Record<string, string> = {
  ctrl: 'Control',
  cmd: 'Meta',
  command: 'Meta',
  super: 'Meta',
  win: 'Meta',
  opt: 'Alt',
  option: 'Alt',
  altgr: 'AltGraph',
  esc: 'Escape',
  return: 'Enter',
  del: 'Delete',
  ins: 'Insert',
  up: 'ArrowUp',
  down: 'ArrowDown',
  left: 'ArrowLeft',
  right: 'ArrowRight',
  pgup: 'PageUp',
  pgdn: 'PageDown',
  spacebar: 'Space',
  plus: '+',
};

const MODIFIERS = [
  ...['Control', 'Shift', 'Alt', 'Meta', 'AltGraph'],
  ...['CapsLock', 'NumLock', 'ScrollLock', 'Fn', 'FnLock', 'Symbol', 'SymbolLock'],
];

// The values of `KeyboardEvent.key` and `KeyboardEvent.code`. Rare families, such as a TV remote's, go by their prefix.
const KEY_NAMES = [
  /^(Escape|Enter|Tab|Space|Backspace|Delete|Insert|Home|End|Page(Up|Down)|Arrow(Up|Down|Left|Right)|F\d\d?)$/i,
  /^(Key[a-z]|(Digit|Numpad|Lang|Soft)\d|(Control|Shift|Alt|Meta|OS|Bracket)(Left|Right))$/i,
  /^(Backquote|Backslash|Comma|Equal|Minus|Period|Quote|Semicolon|Slash|Intl(Backslash|Ro|Yen))$/i,
  /^Numpad(Add|Subtract|Multiply|Divide|Decimal|Enter|Equal|Comma|Backspace|Hash|Star|(Clear|Memory|Paren)\w*)$/i,
  /^(ContextMenu|PrintScreen|Pause|Clear|Copy|Cut|Paste|Undo|Redo|Again|Find|Help|Select|Cancel|Accept|Execute)$/i,
  /^(New|Open|Close|Save|Print|Props|Eject|Power(Off)?|Sleep|Standby|WakeUp|Play|Info|Guide|Exit|Settings|Subtitle)$/i,
  /^(Dead|Compose|Process|Unidentified|(Non)?Convert|Alphanumeric|Eisu|Romaji|Hyper|\w+Mode)$/i,
  /^(Audio|Brightness|Browser|Channel|Color|Go|Hankaku|Hiragana|Katakana|Launch|Mail|Media|Mic|TV|Zenkaku|Zoom)/i,
  /^(Call|EndCall|Camera|Headset|Voice|Log(On|Off)|Hibernate|SpellCheck|Group(First|Last|Next|Previous)|\w+Candidates?)/i,
];

/** The standard name for an alias, or for a modifier in any case. Any other name is returned as it is. */
export function toStandardName(name: string): string {
  const lower = name.toLowerCase();
  if (Object.hasOwn(ALIASES, lower)) return ALIASES[lower]!;
  return MODIFIERS.find((modifier) => modifier.toLowerCase() === lower) ?? name;
}

export function isModifier(name: string): boolean {
  return MODIFIERS.includes(name);
}

export function isKeyName(name: string): boolean {
  return KEY_NAMES.some((names) => names.test(name));
}
