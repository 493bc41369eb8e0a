import type { Priority } from '../emitter/handler-list.js';
import { checkBoolean, checkOptions, checkPriority, isObject, refuse, type Check } from '../errors/arguments.js';
import type { Subscription } from '../lifetime/subscription.js';
import { callSite } from '../probe/probe.js';
import { EventStream } from '../stream/event-stream.js';
import { isSubscriber } from '../stream/observer.js';
import { method } from './built-in.js';
import { parseKeys } from './keys.js';
import { addLayer, decline } from './layers.js';
import { isEditing } from './typing.js';

export interface ShortcutOptions {
  /** Only keystrokes made while the focus is in it count, and it goes ahead of targets around it. Default: the window. */
  target?: EventTarget | undefined;
  /** Among the shortcuts of one target, the highest goes first, and then the latest. Default: 0. */
  priority?: Priority | undefined;
  /** Also takes keys that type or edit in a text field. */
  inFields?: boolean | undefined;
  /** Also gives the repeats of a held key. */
  repeat?: boolean | undefined;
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
};

/**
 * The `keydown` events of a shortcut such as `'Escape'` or `'$mod+s'`, or of any in an array. `$mod` is Command on
 * Apple's devices and Control elsewhere.
 *
 * Each keystroke goes to one subscriber, and has its default prevented: the nearest `target`, then the highest
 * priority, then the latest. A function that is subscribed directly may answer `false` to pass it on.
 *
 * @example
 * ```ts
 * import { fromShortcut } from 'belfry/dom';
 *
 * fromShortcut('Escape').subscribe(() => console.log('page'));
 * const dialog = fromShortcut('Escape').subscribe(() => dialog.dispose()); // Gets the first Escape, alone.
 * ```
 */
export function fromShortcut(
  keys: string | readonly string[],
  options: ShortcutOptions = {},
): EventStream<KeyboardEvent> {
  const matches = parseKeys(keys);
  checkOptions(options, OPTION_CHECKS);
  const view = globalThis.window as Window | undefined;
  const { target = view, priority = 0, inFields = false, repeat = false } = options;

  return new ShortcutStream(
    (subscriber) => {
      if (!target) return;
      // The Enter that opens a dialog is still on its way up, and must not also confirm it.
      const underWay = view?.event;
      return addLayer(target, {
        rank: priority === 'first' ? Infinity : priority,
        repeat,
        wants: (event) => event !== underWay && matches(event) && (inFields || !isEditing(event)),
        deliver: (event) => subscriber.next(event),
      });
    },
    { owner: target ?? globalThis, name: `shortcut ${[keys].flat().join(', ')}`, priority },
  );
}

/** Heeds the answer of a function that is subscribed directly. */
class ShortcutStream extends EventStream<KeyboardEvent> {
  override subscribe(observer?: unknown, ...rest: unknown[]): Subscription {
    const handler =
      typeof observer === 'function' ? answering(observer as (event: KeyboardEvent) => unknown) : observer;
    const subscribe = (): Subscription => super.subscribe(handler as never, ...(rest as []));
    return isSubscriber(observer) ? subscribe() : callSite()(subscribe);
  }
}

function answering(handler: (event: KeyboardEvent) => unknown): (event: KeyboardEvent) => void {
  return (event) => {
    if (handler(event) === false) decline(event);
  };
}
