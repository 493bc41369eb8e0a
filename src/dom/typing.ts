import { isElement, method, read } from './built-in.js';

const TEXTLESS_INPUT = /^(button|checkbox|color|file|image|radio|range|reset|submit)$/;
const MOVES_OR_DELETES = /^(Arrow\w+|Home|End|Page(Up|Down)|Backspace|Delete|Insert|Cut|Copy|Paste|Undo|Redo)$/;

/** Whether an input method is handling `event`. For a composition's last key, Safari sets only the key code. */
export function isComposing(event: KeyboardEvent): boolean {
  return event.isComposing || event.keyCode === 229;
}

/** Whether `event` types or edits in a text field. */
export function isEditing(event: KeyboardEvent): boolean {
  const [origin] = event.composedPath();
  if (!isElement(origin)) return false;
  const isRich = isEditable(origin);
  return (isRich || isField(origin)) && isEditingKey(event, isRich);
}

/** Whether a text field would use `event`. */
export function isEditingKey(event: KeyboardEvent, isRich = false): boolean {
  return MOVES_OR_DELETES.test(event.key) || typesCharacter(event) || isCommand(event, isRich);
}

function isEditable(element: Element): boolean {
  // SVG elements and jsdom's elements have no `isContentEditable`, so the attribute is read for them.
  const isMarked = (): boolean => {
    const host = method(element, 'closest')('[contenteditable]');
    return !!host && method(host, 'getAttribute')('contenteditable')!.toLowerCase() !== 'false';
  };
  return read(element as HTMLElement, 'isContentEditable') ?? isMarked();
}

function isField(element: Element): boolean {
  const name = read(element, 'localName');
  if (name === 'input') return !TEXTLESS_INPUT.test((element as HTMLInputElement).type);
  // A `select` counts because typing in it picks an option.
  return name === 'textarea' || name === 'select';
}

function typesCharacter({ key, altKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
  const isNamed = /^[A-Z]\w+$/.test(key) && key !== 'Enter' && key !== 'Dead';
  if (isNamed || metaKey) return false;
  // Option on a Mac types special characters. So does AltGr, which may be reported as Control and Alt.
  return altKey ? !/^([a-z\d]|Enter)$/i.test(key) : !ctrlKey;
}

/** Whether `event` is select all, cut, copy, paste, undo or redo. Rich text adds bold, italic and underline. */
function isCommand({ key, code, altKey, ctrlKey, metaKey, shiftKey }: KeyboardEvent, isRich: boolean): boolean {
  if (altKey || !(ctrlKey || metaKey)) return false;
  // On a layout without Latin letters, the browser finds these commands by the physical key.
  const letter = /^[ -~]+$/.test(key) ? key : code.replace('Key', '');
  return (shiftKey ? /^[vz]$/i : isRich ? /^[acvxyzbiu]$/i : /^[acvxyz]$/i).test(letter);
}
