/**
 * Shortcuts, dismissal of dialogs and menus, outside presses, event delegation and the DOM's observers, as streams.
 * @module belfry/dom
 */
export { delegate, type DelegatedEvent, type DelegateOptions } from './delegate.js';
export { fromDismiss, type Dismissal, type DismissOptions } from './dismiss.js';
export { fromIntersection, fromMediaQuery, fromMutation, fromResize } from './observers.js';
export { fromOutside } from './outside.js';
export { fromShortcut, type ShortcutOptions } from './shortcut.js';
