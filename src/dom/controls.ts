// Which keys a focused control uses, other than a text field. ARIA roles follow the ARIA Authoring Practices.
import { isElement, matches, method } from './built-in.js';
import { isEditingKey } from './typing.js';

const SPACE = /^ $/;
const ENTER = /^Enter$/;
const SPACE_OR_ENTER = /^( |Enter)$/;
const ARROWS = /^Arrow/;
const NAVIGATION = /^(Arrow\w+|Home|End|PageUp|PageDown)$/;

const NATIVE_CONTROLS: [selector: string, keys: RegExp][] = [
  ['button, summary, audio[controls], video[controls]', SPACE_OR_ENTER],
  [
    '[type=button], [type=submit], [type=reset], input[type=image], input[type=file], input[type=color]',
    SPACE_OR_ENTER,
  ],
  ['a[href], area[href]', ENTER],
  ['input[type=checkbox], input[type=radio]', SPACE],
  ['input[type=radio], audio[controls], video[controls]', ARROWS],
  ['audio[controls], video[controls]', /^(Home|End)$/],
  ['input[type=range]', NAVIGATION],
];

/** Widgets that move a selection or the focus among their items. */
const COMPOSITE = /^(grid|listbox|menu|menubar|radiogroup|tablist|toolbar|tree|treegrid)$/;
const ITEM = /^(columnheader|gridcell|menuitem(checkbox|radio)?|option|row|rowheader|tab|treeitem)$/;
const TEXT_ROLE = /^(combobox|searchbox|spinbutton|textbox)$/;

const ROLES: [roles: RegExp, keys: RegExp][] = [
  [/^(button|switch)$/, SPACE_OR_ENTER],
  [/^link$/, ENTER],
  [/^(checkbox|radio)$/, SPACE],
  [/^radio$/, ARROWS],
  [/^(scrollbar|separator|slider)$/, NAVIGATION],
  [COMPOSITE, NAVIGATION],
  [COMPOSITE, SPACE_OR_ENTER],
  [ITEM, NAVIGATION],
  [ITEM, SPACE_OR_ENTER],
];

/** Whether the focused control uses `event`. A control that is the shortcut's `target` leaves its keys to the shortcut. */
export function isUsedByControl(event: KeyboardEvent, target: EventTarget): boolean {
  const path = event.composedPath();
  const [focused, ...ancestors] = path.slice(0, path.indexOf(target)).filter(isElement);
  if (!focused) return false;
  const role = roleOf(focused);
  if (TEXT_ROLE.test(role) && isEditingKey(event)) return true;

  const { key, altKey, ctrlKey, metaKey, shiftKey } = event;
  if (altKey || ctrlKey || metaKey || shiftKey) return false;
  // A listbox or a menu is one control, even though the focus is on one of its items.
  const isItemOfTarget = (ITEM.test(role) || role === 'radio') && isElement(target) && COMPOSITE.test(roleOf(target));
  if (isItemOfTarget) return false;
  return (
    NATIVE_CONTROLS.some(([selector, keys]) => keys.test(key) && matches(focused, selector)) ||
    ROLES.some(([roles, keys]) => keys.test(key) && roles.test(role)) ||
    (NAVIGATION.test(key) && ancestors.some((ancestor) => COMPOSITE.test(roleOf(ancestor)))) ||
    (key === 'Escape' && matches(focused, 'select:open, select:open option'))
  );
}

/** The attribute may list fallback roles after the first. */
function roleOf(element: Element): string {
  return /\w+/.exec(method(element, 'getAttribute')('role') ?? '')?.[0].toLowerCase() ?? '';
}
