import { isElement, method, read } from './built-in.js';

const TEXTLESS_INPUT = /^(button|checkbox|color|file|image|radio|range|reset|submit)$/;
const MOVES_OR_DELETES = /^(Arrow\w+|Home|End|Page(Up|Down)|Backspace|Delete|Insert|Cut|Copy|Paste|Undo|Redo)$/;

/** Safari ends a composition before the `keydown` that ended it, and then only the key code tells. */
export function isComposing(event: KeyboardEvent): boolean {
  return event.isComposing || event.keyCode === 229;
}

/** Whether `event` types or edits in a text field. */
export function isEditing(event: KeyboardEvent): boolean {
  const [origin] = event.composedPath();
  if (!isElement(origin)) return false;
  const isRich = isEditable(origin);
  return (isRich || isField(origin)) && (MOVES_OR_DELETES.test(event.key) || types(event) || isCommand(event, isRich));
}

function isEditable(element: Element): boolean {
  // jsdom has only the attribute, and so has an SVG element.
  const isMarked = (): boolean => {
    const host = method(element, 'closest')('[contenteditable]');
    return !!host && method(host, 'getAttribute')('contenteditable')!.toLowerCase() !== 'false';
  };
  return read(element as HTMLElement, 'isContentEditable') ?? isMarked();
}

function isField(element: Element): boolean {
  const name = read(element, 'localName');
  if (name === 'input') return !TEXTLESS_INPUT.test((element as HTMLInputElement).type);
  // Typing in a list picks an option.
  return name === 'textarea' || name === 'select';
}

function types({ key, altKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
  const isNamed = /^[A-Z]\w+$/.test(key) && key !== 'Enter' && key !== 'Dead';
  if (isNamed || metaKey) return false;
  // Option on a Mac, and AltGr, which may come as Control and Alt, type what the key alone doesn't.
  return altKey ? !/^([a-z\d]|Enter)$/i.test(key) : !ctrlKey;
}

/** Select all, the clipboard, undo and redo; in rich text also bold, italic and underline. */
function isCommand({ key, code, altKey, ctrlKey, metaKey, shiftKey }: KeyboardEvent, isRich: boolean): boolean {
  if (altKey || !(ctrlKey || metaKey)) return false;
  // On a layout without Latin letters, the commands go by the key's place.
  const letter = /^[ -~]+$/.test(key) ? key : code.replace('Key', '');
  return (shiftKey ? /^[vz]$/i : isRich ? /^[acvxyzbiu]$/i : /^[acvxyz]$/i).test(letter);
}
