// A layer is a dialog, menu or popover that is subscribed with `fromDismiss`. This file finds the one on top.
import { report } from '../errors/report.js';
import { hostOf, isElement, matches, rootOf } from './built-in.js';
import { readInside, type Inside } from './inside.js';
import type { Clock, NativeLayers } from './native-layers.js';
import { compareDocumentOrder, isShown, isWithin, pathTo } from './paths.js';

/** Why a layer should close, and the DOM event that caused it. */
export type Dismissal =
  { reason: 'escape'; event: KeyboardEvent } | { reason: 'outside'; event: PointerEvent | FocusEvent };

/** One subscription to `fromDismiss`. */
export interface Layer {
  readonly inside: Inside;
  /** The documents whose changes can open or close it. */
  readonly documents: Document[];
  readonly escape: boolean;
  readonly outside: boolean;
  notify(dismissal: Dismissal): void;
}

/** A layer that is on the screen. A native layer has no `layer`. */
export interface OpenLayer {
  layer?: Layer;
  element: Element;
  /** All that counts as inside it, such as the button that opens it. */
  parts: Element[];
  openedAt: number;
}

const OPENER = 'button, input, summary, a, [role=button], [role=combobox]';
const CHANGES = { subtree: true, childList: true, attributes: true };

/** The layers of one window, and the order in which they opened. */
export class SubscribedLayers {
  readonly #native: NativeLayers;
  readonly #tick: Clock;
  readonly #observer: MutationObserver;
  /** Each layer, with its own element as of the last refresh. */
  readonly #elements = new Map<Layer, Element | undefined>();
  /** This is keyed by element, so that a component keeps its place when it subscribes again. */
  #openedAt = new Map<Element, number>();
  #isRefreshQueued = false;

  constructor(view: Window, native: NativeLayers, tick: Clock) {
    this.#native = native;
    this.#tick = tick;
    this.#observer = new (view as Window & typeof globalThis).MutationObserver((records) => {
      native.forgetClosed();
      const changed = changedNodes(records);
      if ([...this.#elements].some(([layer, element]) => isAffected(layer, element, changed))) this.refresh();
    });
  }

  /** Returns the function that removes the layer. */
  add(layer: Layer): () => void {
    // Layers that subscribe in one go opened together, unless this one's element was shown after the others subscribed.
    const element = locate(layer)?.element;
    const changed = changedNodes(this.#observer.takeRecords());
    if (element && isAffected(layer, element, changed) && isShown(element)) this.refresh();
    for (const document of layer.documents) this.#observer.observe(document, CHANGES);
    this.#elements.set(layer, element);
    this.#queueRefresh();

    return () => {
      this.#elements.delete(layer);
      this.#queueRefresh();
      if (!this.#elements.size) this.#observer.disconnect();
    };
  }

  has(layer: Layer): boolean {
    return this.#elements.has(layer);
  }

  get size(): number {
    return this.#elements.size;
  }

  /**
   * The top one of these layers and the native ones. It is the latest to open, unless another is nested in that one.
   *
   * @param path The path of the event that is being handled.
   */
  findTop(path: EventTarget[]): OpenLayer | undefined {
    const own = this.refresh(report);
    const native = this.#native
      .refresh(path)
      .filter(({ element }) => !own.some(({ parts }) => parts.includes(element)))
      .map((each) => ({ ...each, parts: [each.element] }));

    let top: OpenLayer | undefined;
    let rest: OpenLayer[] = [...own, ...native].sort((a, b) => a.openedAt - b.openedAt);
    while (rest.length) {
      const { parts } = (top = rest.pop()!);
      rest = rest.filter((other) => other.parts.some((part) => isWithin(part, parts)));
    }
    return top;
  }

  /** Returns the open layer that has `element` now. Of several, it returns the latest to subscribe. */
  findAt(element: Element | undefined): OpenLayer | undefined {
    return this.refresh()
      .filter((open) => open.element === element)
      .pop();
  }

  /** Records which layers have opened and closed since the last call. Returns the open ones, in subscription order. */
  refresh(onError?: (error: unknown) => void): OpenLayer[] {
    const open = [...this.#elements.keys()].flatMap((layer) => {
      const found = locate(layer, onError);
      // `inside` is the app's function, and may have disposed the layer.
      if (!this.has(layer)) return [];
      this.#elements.set(layer, found?.element);
      if (!found) return [];
      const roots = new Set(pathTo(found.element).map(rootOf));
      for (const root of roots) if (hostOf(root)) this.#observer.observe(root, CHANGES);
      return isShown(found.element) ? [{ layer, ...found }] : [];
    });
    // Among layers that opened together, a later element is drawn over an earlier one.
    const elements = open.map(({ element }) => element).sort(compareDocumentOrder);
    this.#openedAt = new Map(elements.map((element) => [element, this.#openedAt.get(element) ?? this.#tick()]));
    return open.map((each) => ({ ...each, openedAt: this.#openedAt.get(each.element)! }));
  }

  #queueRefresh(): void {
    if (this.#isRefreshQueued) return;
    this.#isRefreshQueued = true;
    queueMicrotask(() => {
      this.#isRefreshQueued = false;
      this.refresh();
    });
  }
}

/** A layer's own element is its first entry, not counting the control that opens it, which is always on the screen. */
function locate(layer: Layer, onError?: (error: unknown) => void): { element: Element; parts: Element[] } | undefined {
  try {
    const entries = readInside(layer.inside);
    const ownIndex = entries.findIndex((entry) => !entry || !matches(entry, OPENER));
    const element = entries[Math.max(ownIndex, 0)];
    return element ? { element, parts: entries.filter(isElement) } : undefined;
  } catch (error) {
    // Without `onError` this is a background check. The error is reported when it affects a keystroke or a press.
    return void onError?.(error);
  }
}

/** Whether the layer may have opened or closed. Unlike a refresh, this doesn't make the browser compute styles. */
function isAffected(layer: Layer, lastElement: Element | undefined, changed: Set<Node>): boolean {
  const element = locate(layer)?.element;
  // Dialogs restyle the body to lock its scrolling, which shows no layer.
  return element !== lastElement || pathTo(element).some((each) => changed.has(each) && !matches(each, 'html, body'));
}

function changedNodes(records: MutationRecord[]): Set<Node> {
  return new Set(
    records.flatMap(({ type, target, addedNodes, removedNodes }) =>
      type === 'attributes' ? [target] : [...addedNodes, ...removedNodes],
    ),
  );
}
