import { config } from 'rxjs';
import type { Priority } from '../emitter/handler-list.js';
import { checkBoolean, checkOptions, checkPriority, isObject, refuse, type Check } from '../errors/arguments.js';
import { report } from '../errors/report.js';
import type { Subscription } from '../lifetime/subscription.js';
import { callSite } from '../probe/probe.js';
import { captureZone } from '../zone/zone.js';
import { EventStream, VARIANT } from '../stream/event-stream.js';
import { isSubscriber } from '../stream/observer.js';
import { isNode, method, windowOf } from './built-in.js';
import { isUsedByControl } from './controls.js';
import { dialogsNowIn, watchLayersAbove } from './escape.js';
import { isEscapeChord, parseKeys } from './keys.js';
import { addShortcut, decline } from './keystrokes.js';
import { LayerStack } from './layer-stack.js';
import { isUnderModal, watchModals } from './modals.js';
import { followSequences } from './sequences.js';
import { isEditing } from './typing.js';

export interface ShortcutOptions {
  /** The shortcut works only while the focus is in this target, and goes ahead of outer targets. Default: the window. */
  target?: EventTarget | undefined;
  /** Among the shortcuts of one target, the highest priority goes first, and then the latest. Default: 0. */
  priority?: Priority | undefined;
  /** Also takes the keys that a focused control uses, such as letters in a text field or Space on a button. */
  inFields?: boolean | undefined;
  /** Also emits the repeats of a held key. */
  repeat?: boolean | undefined;
  /**
   * If false, the shortcut doesn't fire while a modal dialog is open, unless `target` is in that dialog. That is a
   * `dialog` opened with `showModal()`, or a visible element with `aria-modal="true"`. Default: true.
   */
  underModal?: boolean | undefined;
}

const OPTION_CHECKS: Record<keyof ShortcutOptions, Check> = {
  target: (value, name) => {
    if (!isObject(value) || !method(value as EventTarget, 'addEventListener')) {
      refuse(name, 'an element, a document or a window', value);
    }
  },
  priority: checkPriority,
  inFields: checkBoolean,
  repeat: checkBoolean,
  underModal: checkBoolean,
};

/**
 * Emits the `keydown` events of a shortcut such as `'Escape'` or `'$mod+s'`, of a sequence such as `'g i'`, or of any
 * shortcut in an array. `$mod` is Command on Apple devices and Control elsewhere.
 *
 * Each keystroke goes to one subscriber, and its default is prevented. The nearest `target` comes first, then the
 * highest priority, then the latest subscription. A handler that is subscribed directly can return `false` to pass the
 * keystroke on. A focused control keeps the keys that it uses, and a dialog that opens later keeps Escape.
 *
 * @example
 * ```ts
 * import { fromShortcut } from 'belfry/dom';
 *
 * fromShortcut('$mod+s').subscribe(() => console.log('save'));
 * fromShortcut('g i').subscribe(() => console.log('go to the inbox'));
 * ```
 */
export function fromShortcut(
  keys: string | readonly string[],
  options: ShortcutOptions = {},
): EventStream<KeyboardEvent> {
  const sequences = parseKeys(keys, reportUnknownKey);
  checkOptions(options, OPTION_CHECKS);
  const globalView = globalThis.window as Window | undefined;
  const { target = globalView, priority = 0, inFields = false, repeat = false, underModal = true } = options;
  const rank = priority === 'first' ? Infinity : priority;
  // A component creates its streams before its elements are in the page, though it may subscribe only afterwards.
  const olderDialogs = sequences.flat().some(isEscapeChord) ? dialogsNowIn(windowAround(target)) : undefined;

  const stream = new ShortcutStream(
    (subscriber) => {
      if (!target) return;
      // The Enter that opens a dialog is still bubbling, and must not also confirm the dialog.
      const currentEvent = globalView?.event;
      const view = windowAround(target);
      const stack = view && LayerStack.of(view);
      const layersAbove = stack && olderDialogs && watchLayersAbove(stack, target, rank, olderDialogs);
      subscriber.add(layersAbove?.stop);
      const heedsModals = stack && !underModal;
      if (heedsModals) subscriber.add(watchModals(stack, subscriber));

      const isAvailable = (event: KeyboardEvent): boolean =>
        event !== currentEvent &&
        (inFields || !(isEditing(event) || isUsedByControl(event, target))) &&
        !(heedsModals && isUnderModal(stack, target, event)) &&
        !layersAbove?.takeEscape(event);
      const inZone = captureZone();
      const deliver = (event: KeyboardEvent): void => inZone(() => subscriber.next(event));
      return addShortcut(target, { priority: rank, repeat, deliver, ...followSequences(sequences, isAvailable) });
    },
    { owner: target ?? globalThis, name: `shortcut ${[keys].flat().join(', ')}`, priority },
  );
  // A component that calls this on each render then keeps its subscription, and with it its place among the shortcuts.
  return Object.assign(stream, { [VARIANT]: `${inFields} ${repeat} ${underModal}` });
}

/** Returns the window that `target` is or is in. There is none on a server, or for a bare `EventTarget`. */
function windowAround(target: EventTarget | undefined): Window | undefined {
  return isNode(target) ? (windowOf(target) ?? undefined) : (target as Partial<Window> | undefined)?.window;
}

/** On a server, an error that is reported and not handled would end the process. A misspelt key must not do that. */
function reportUnknownKey(error: TypeError): void {
  if (globalThis.window || config.onUnhandledError) report(error);
  else console.error(error);
}

/** Lets a handler that is subscribed directly return `false` to pass a keystroke on. */
class ShortcutStream extends EventStream<KeyboardEvent> {
  override subscribe(observer?: unknown, ...rest: unknown[]): Subscription {
    const handler =
      typeof observer === 'function' ? declineOnFalse(observer as (event: KeyboardEvent) => unknown) : observer;
    const subscribe = (): Subscription => super.subscribe(handler as never, ...(rest as []));
    return isSubscriber(observer) ? subscribe() : callSite()(subscribe);
  }
}

function declineOnFalse(handler: (event: KeyboardEvent) => unknown): (event: KeyboardEvent) => void {
  return (event) => {
    if (handler(event) === false) decline(event);
  };
}
