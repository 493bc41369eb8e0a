import { checkBoolean, checkOptions } from '../errors/arguments.js';
import { captureZone, outsideZone } from '../zone/zone.js';
import { EventStream } from '../stream/event-stream.js';
import { isElement, listen } from './built-in.js';
import { isUsedByControl } from './controls.js';
import { isPlainEscape, reservedEscapes } from './escape.js';
import { checkInside, isInside, windowsOf, type Inside } from './inside.js';
import { addShortcut } from './keystrokes.js';
import { addLayer, findOpenLayers, findTopLayer, refreshLayers, type Layer, type OpenLayer } from './layers.js';
import { isModal, watchNativeLayers } from './native-layers.js';
import { focusPath, isShown } from './paths.js';
import { watchPresses, type Presses, type PressHandler } from './presses.js';
import { createRegistry } from './registry.js';

/** Why a layer should close, and the DOM event that caused it. */
export type Dismissal =
  { reason: 'escape'; event: KeyboardEvent } | { reason: 'outside'; event: PointerEvent | FocusEvent };

export interface DismissOptions {
  /** Whether Escape dismisses the layer. If false, it doesn't dismiss the layers below either. Default: true. */
  escape?: boolean | undefined;
  /** Whether a press outside dismisses the layer. If false, it doesn't dismiss the layers below either. Default: true. */
  outside?: boolean | undefined;
}

interface DismissibleLayer extends Layer {
  readonly escape: boolean;
  readonly outside: boolean;
  notify(dismissal: Dismissal): void;
}

type Layers = ReadonlySet<DismissibleLayer>;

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
      const layer = { inside: typeof inside === 'function' ? inside : fixed, escape, outside, notify };
      for (const view of windowsOf(fixed)) {
        subscriber.add(watchNativeLayers(view.document, focusPath(view)));
        subscriber.add(outsideZone(() => addLayer(layer, view)));
        subscriber.add(listenFor(view, layer));
      }
    },
    { owner: fixed[0] ?? inside, name: 'dismiss' },
  );
}

// React may unsubscribe the only layer and subscribe it again in the middle of a press or a keystroke. What is known
// about those is therefore kept apart from the listeners, which are removed with the last layer.
const states = /* @__PURE__ */ new WeakMap<Window, { readonly layers: Layers; readonly presses: Presses }>();
/** The layer that each Escape is for. */
const chosen = /* @__PURE__ */ new WeakMap<Event, OpenLayer<DismissibleLayer>>();

const listenFor = /* @__PURE__ */ createRegistry((view: Window, layers: Layers) => {
  const presses = states.get(view)?.presses ?? (new Map() as Presses);
  states.set(view, { layers, presses });
  const onPress: PressHandler<PressHandler<void> | undefined> = (path, event) => {
    const endPress = startPress(view, layers, withoutBackdrop(path, event));
    if ((event as PointerEvent).button !== RIGHT_BUTTON) return endPress;
    // A right click may open a context menu before the button is released, and must not then close that menu.
    return void endPress?.(path, event);
  };
  const listeners = watchPresses(view, onPress, presses);
  // Without listeners, `pointerup` is missed. So the presses are forgotten, unless a layer subscribes again at once.
  listeners.add(() => queueMicrotask(() => states.get(view)!.layers.size || presses.clear()));
  for (const stop of watchEscape(view, layers)) listeners.add(stop);
  // Opening a popover changes no attribute, so the layers that opened before it are recorded here.
  listeners.add(listen(view, 'beforetoggle', () => refreshLayers(), { capture: true }));
  // A style rule can show a layer with no change to its attributes. So the open layers are also recorded before a
  // shortcut can open another.
  const onKeyDown = ({ ctrlKey, metaKey }: KeyboardEvent): unknown => (ctrlKey || metaKey) && refreshLayers();
  listeners.add(listen(view, 'keydown', onKeyDown, { capture: true }));
  // A layer that fades in is still hidden when its attribute changes.
  const onTransitionEnd = ({ propertyName }: TransitionEvent): unknown =>
    propertyName === 'visibility' && refreshLayers();
  listeners.add(listen(view, 'transitionend', onTransitionEnd, { capture: true }));
  return () => listeners.unsubscribe();
});

/**
 * The top layer is chosen before any handler can open or close one, so that one keystroke never closes two. It is
 * notified after the event has bubbled, so that its content can take Escape first.
 */
function watchEscape(view: Window, layers: Layers): (() => void)[] {
  function choose(event: KeyboardEvent): void {
    // An open `select` uses Escape to close its own list.
    if (!isPlainEscape(event) || isUsedByControl(event, view)) return;
    chosen.delete(event);
    reservedEscapes.delete(event);
    const top = findTopLayer(layers, view.document, event.composedPath());
    if (!top?.layer?.escape) return;
    chosen.set(event, top);
    reservedEscapes.set(event, top.parts);
  }

  function deliver(event: KeyboardEvent): void {
    const { layer, element } = chosen.get(event) ?? {};
    // During the keystroke, the layer may have subscribed again.
    const current = layer && layers.has(layer) ? layer : findLayerAt(view, element)?.layer;
    if (current?.escape) current.notify({ reason: 'escape', event });
  }

  return [
    listen(view, 'keydown', choose, { capture: true }),
    addShortcut(view, {
      priority: -Infinity,
      repeat: false,
      // Repeats are taken and dropped, or a held Escape would go on to close a native dialog below.
      match: (event) => (chosen.has(event) || (event.repeat && isPlainEscape(event)) ? ESCAPE_MATCH : undefined),
      deliver,
    }),
  ];
}

/** A press belongs to the layer that was on top when it began. Returns the handler of its end, if it began outside. */
function startPress(view: Window, layers: Layers, startPath: EventTarget[]): PressHandler<void> | undefined {
  const pressed = findTopLayer(layers, view.document, startPath);
  if (!pressed?.layer?.outside || isInside(pressed.parts, startPath)) return undefined;

  return (endPath, event) => {
    const path = withoutBackdrop(endPath, event);
    // During the press, the layer may have closed or subscribed again, and another may have opened above it.
    const current = findLayerAt(view, pressed.element);
    const top = findTopLayer(states.get(view)!.layers, view.document, path);
    if (!current?.layer?.outside || isInside([...current.parts, top?.element], path)) return;
    preventClickThrough(event);
    current.layer.notify({ reason: 'outside', event });
  };
}

/** Returns the open layer that has `element` now. Of several, it returns the latest to subscribe. */
function findLayerAt(view: Window, element: Element | undefined): OpenLayer<DismissibleLayer> | undefined {
  return findOpenLayers(states.get(view)!.layers)
    .filter((open) => open.element === element)
    .pop();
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
