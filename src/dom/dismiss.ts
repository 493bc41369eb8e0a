import { checkBoolean, checkOptions } from '../errors/arguments.js';
import { captureZone, outsideZone } from '../zone/zone.js';
import { EventStream } from '../stream/event-stream.js';
import { isElement, listen } from './built-in.js';
import { isUsedByControl } from './controls.js';
import { isPlainEscape } from './escape.js';
import { checkInside, isInside, windowsOf, type Inside } from './inside.js';
import { addShortcut } from './keystrokes.js';
import { LayerStack } from './layer-stack.js';
import { SubscribedLayers, type Dismissal } from './layers.js';
import { isModal } from './native-layers.js';
import { isShown } from './paths.js';
import { watchPresses, type PressHandler } from './presses.js';
import { createRegistry } from './registry.js';

export type { Dismissal };

export interface DismissOptions {
  /** Whether Escape dismisses the layer. If false, it doesn't dismiss the layers below either. Default: true. */
  escape?: boolean | undefined;
  /** Whether a press outside dismisses the layer. If false, it doesn't dismiss the layers below either. Default: true. */
  outside?: boolean | undefined;
}

const ESCAPE_MATCH = { isExact: true, length: 1 };
const RIGHT_BUTTON = 2;

/**
 * Emits when a dialog, menu or popover should close: on Escape, or on a press outside it. Each subscription is a layer,
 * and only the top layer is notified. That is the innermost one, or else the latest to appear. A layer whose element
 * is absent or hidden is skipped, so it may stay subscribed while it is closed.
 *
 * @param inside The layer's element, an array of that and others that count as inside (such as the button that opens
 * it), or a function that returns either. The function may return `null` for an element that is absent.
 *
 * @example
 * ```ts
 * import { fromDismiss } from 'belfry/dom';
 *
 * const menu = document.querySelector('menu')!;
 * fromDismiss(menu).subscribe(() => (menu.hidden = true));
 * ```
 */
export function fromDismiss(inside: Inside, options: DismissOptions = {}): EventStream<Dismissal> {
  const fixed = checkInside(inside);
  checkOptions(options, { escape: checkBoolean, outside: checkBoolean });
  const { escape = true, outside = true } = options;

  return new EventStream(
    (subscriber) => {
      const inZone = captureZone();
      const notify = (dismissal: Dismissal): void => inZone(() => subscriber.next(dismissal));
      const stacks = Array.from(windowsOf(fixed), (view) => LayerStack.of(view));
      const documents = stacks.map(({ document }) => document);
      const layer = { inside: typeof inside === 'function' ? inside : fixed, documents, escape, outside, notify };
      for (const stack of stacks) {
        subscriber.add(stack.watchNative());
        subscriber.add(outsideZone(() => layersOf(stack).add(layer)));
        subscriber.add(listenFor(stack, stacks));
      }
    },
    { owner: fixed[0] ?? inside, name: 'dismiss' },
  );
}

function layersOf(stack: LayerStack): SubscribedLayers {
  return (stack.subscribed ??= new SubscribedLayers(stack.view, stack.native, stack.tick));
}

/** The layers of a window share its listeners. Each layer is represented by the list of the stacks that it is in. */
const listenFor = /* @__PURE__ */ createRegistry((stack: LayerStack, members: ReadonlySet<LayerStack[]>) => {
  const { view, presses } = stack;
  const onPress: PressHandler<PressHandler<void> | undefined> = (path, event) => {
    const endPress = startPress(layersOf(stack), withoutBackdrop(path, event));
    if ((event as PointerEvent).button !== RIGHT_BUTTON) return endPress;
    // A right click may open a context menu before the button is released, and must not then close that menu.
    return void endPress?.(path, event);
  };
  const listeners = watchPresses(view, onPress, presses);
  // Without listeners, `pointerup` is missed. So the presses are forgotten, unless a layer subscribes again at once.
  listeners.add(() => queueMicrotask(() => layersOf(stack).size || presses.clear()));
  for (const stop of [...watchEscape(stack), ...watchOpenings(view, members)]) listeners.add(stop);
  return () => listeners.unsubscribe();
});

/** Records the order of the layers at the moments when one may open with no mutation that shows it. */
function watchOpenings(view: Window, members: ReadonlySet<LayerStack[]>): (() => void)[] {
  // A layer in an iframe is also in the stack of the page around it.
  function refresh(): void {
    for (const stack of new Set([...members].flat())) layersOf(stack).refresh();
  }
  const options = { capture: true };
  return [
    // Opening a popover changes no attribute, so the layers that opened before it are recorded here.
    listen(view, 'beforetoggle', refresh, options),
    // A style rule can show a layer with no change to its attributes. So the open layers are also recorded before a
    // shortcut can open another.
    listen(view, 'keydown', (event: KeyboardEvent) => (event.ctrlKey || event.metaKey) && refresh(), options),
    // A layer that fades in is still hidden when its attribute changes.
    listen(
      view,
      'transitionend',
      (event: TransitionEvent) => event.propertyName === 'visibility' && refresh(),
      options,
    ),
  ];
}

/**
 * The top layer is chosen before any handler can open or close one, so that one keystroke never closes two. It is
 * notified after the event has bubbled, so that its content can take Escape first.
 */
function watchEscape(stack: LayerStack): (() => void)[] {
  const { view, escapeTakers } = stack;
  const layers = layersOf(stack);

  function choose(event: KeyboardEvent): void {
    // An open `select` uses Escape to close its own list.
    if (!isPlainEscape(event) || isUsedByControl(event, view)) return;
    escapeTakers.delete(event);
    const top = layers.findTop(event.composedPath());
    if (top?.layer?.escape) escapeTakers.set(event, top);
  }

  function deliver(event: KeyboardEvent): void {
    const { layer, element } = escapeTakers.get(event) ?? {};
    // During the keystroke, the layer may have subscribed again.
    const current = layer && layers.has(layer) ? layer : layers.findAt(element)?.layer;
    if (current?.escape) current.notify({ reason: 'escape', event });
  }

  return [
    listen(view, 'keydown', choose, { capture: true }),
    addShortcut(view, {
      priority: -Infinity,
      repeat: false,
      // Repeats are taken and dropped, or a held Escape would go on to close a native dialog below.
      match: (event) => (escapeTakers.has(event) || (event.repeat && isPlainEscape(event)) ? ESCAPE_MATCH : undefined),
      deliver,
    }),
  ];
}

/** A press belongs to the layer that was on top when it began. Returns the handler of its end, if it began outside. */
function startPress(layers: SubscribedLayers, startPath: EventTarget[]): PressHandler<void> | undefined {
  const pressed = layers.findTop(startPath);
  if (!pressed?.layer?.outside || isInside(pressed.parts, startPath)) return undefined;

  return (endPath, event) => {
    const path = withoutBackdrop(endPath, event);
    // During the press, the layer may have closed or subscribed again, and another may have opened above it.
    const current = layers.findAt(pressed.element);
    const top = layers.findTop(path);
    if (!current?.layer?.outside || isInside([...current.parts, top?.element], path)) return;
    preventClickThrough(event);
    current.layer.notify({ reason: 'outside', event });
  };
}

/** A tap's click goes to whatever is under the finger afterwards. If a backdrop has gone, that is the page behind it. */
function preventClickThrough(event: PointerEvent | FocusEvent): void {
  const [target] = event.composedPath();
  if ((event as PointerEvent).pointerType !== 'touch' || !isElement(target)) return;
  // The listener is on the target, because the `touchend` of a removed element doesn't reach the window.
  const unlisten = listen(target, 'touchend', (end) => {
    unlisten();
    if (end.cancelable && !isShown(target)) end.preventDefault();
  });
}

/** The browser reports a press on a modal dialog's backdrop as one on the dialog. To the user it is on nothing. */
function withoutBackdrop(path: EventTarget[], event: PointerEvent | FocusEvent): EventTarget[] {
  const [target] = path;
  if (!isElement(target) || !isModal(target)) return path;
  const { left, right, top, bottom } = target.getBoundingClientRect();
  const { clientX: x, clientY: y } = event as PointerEvent;
  return x < left || x > right || y < top || y > bottom ? [] : path;
}
