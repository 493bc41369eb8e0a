// A layer is a dialog, menu or popover that is subscribed with `fromDismiss`. This file finds the one on top.
import { report } from '../errors/report.js';
import { hostOf, isElement, matches, rootOf } from './built-in.js';
import { readInside, type Inside } from './inside.js';
import { forgetClosedLayers, nativeLayersOf, tick } from './native-layers.js';
import { compareDocumentOrder, isShown, isWithin, pathTo } from './paths.js';

export interface Layer {
  readonly inside: Inside;
  /** The layer's own element, as of the last refresh. */
  element?: Element | undefined;
}

/** A layer that is on the screen. A native layer has no `layer`. */
export interface OpenLayer<L> {
  layer?: L;
  element: Element;
  /** All that counts as inside it, such as the button that opens it. */
  parts: Element[];
  openedAt: number;
}

const OPENER = 'button, input, summary, a, [role=button], [role=combobox]';
const CHANGES = { subtree: true, childList: true, attributes: true };

const layers = /* @__PURE__ */ new Set<Layer>();
/** Keyed by element, so that a component keeps its place when it subscribes again. */
let openingTimes = /* @__PURE__ */ new Map<Element, number>();
let observer: MutationObserver | undefined;
let isRefreshQueued = false;

/** Returns the function that removes the layer. */
export function addLayer(layer: Layer, view: Window): () => void {
  observer ??= new (view as Window & typeof globalThis).MutationObserver((records) => {
    forgetClosedLayers(view.document);
    const changed = changedNodes(records);
    if ([...layers].some((each) => isAffected(each, changed))) refreshLayers();
  });
  // Layers that subscribe in one go opened together, unless this one's element was shown after the others subscribed.
  layer.element = locate(layer)?.element;
  const changed = changedNodes(observer.takeRecords());
  if (layer.element && isAffected(layer, changed) && isShown(layer.element)) refreshLayers();
  observer.observe(view.document, CHANGES);
  layers.add(layer);
  queueRefresh();

  return () => {
    layers.delete(layer);
    queueRefresh();
    if (layers.size) return;
    observer?.disconnect();
    observer = undefined;
  };
}

/**
 * The top one of `candidates` and the native layers of `document`. It is the latest to open, unless another is nested
 * in that one.
 */
export function findTopLayer<L extends Layer>(
  candidates: ReadonlySet<L>,
  document: Document,
  path: EventTarget[],
): OpenLayer<L> | undefined {
  const own = findOpenLayers(candidates, report);
  const native = nativeLayersOf(document, path)
    .filter(({ element }) => !own.some(({ parts }) => parts.includes(element)))
    .map((each) => ({ ...each, parts: [each.element] }));

  let top: OpenLayer<L> | undefined;
  let rest: OpenLayer<L>[] = [...own, ...native].sort((a, b) => a.openedAt - b.openedAt);
  while (rest.length) {
    const { parts } = (top = rest.pop()!);
    rest = rest.filter((other) => other.parts.some((part) => isWithin(part, parts)));
  }
  return top;
}

/** Those of `candidates` that are on the screen, in the order that they subscribed. */
export function findOpenLayers<L extends Layer>(
  candidates: ReadonlySet<L>,
  onError?: (error: unknown) => void,
): OpenLayer<L>[] {
  return (refreshLayers(onError) as OpenLayer<L>[]).filter(({ layer }) => candidates.has(layer!));
}

/** Records which layers have opened and closed since the last call, and returns the open ones. */
export function refreshLayers(onError?: (error: unknown) => void): OpenLayer<Layer>[] {
  const open = [...layers].flatMap((layer) => {
    const found = locate(layer, onError);
    layer.element = found?.element;
    if (!found) return [];
    for (const root of new Set(pathTo(found.element).map(rootOf))) if (hostOf(root)) observer?.observe(root, CHANGES);
    return isShown(found.element) ? [{ layer, ...found }] : [];
  });
  // Among layers that opened together, a later element is drawn over an earlier one.
  const elements = open.map(({ element }) => element).sort(compareDocumentOrder);
  openingTimes = new Map(elements.map((element) => [element, openingTimes.get(element) ?? tick()]));
  return open.map((each) => ({ ...each, openedAt: openingTimes.get(each.element)! }));
}

function queueRefresh(): void {
  if (isRefreshQueued) return;
  isRefreshQueued = true;
  queueMicrotask(() => {
    isRefreshQueued = false;
    refreshLayers();
  });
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
function isAffected(layer: Layer, changed: Set<Node>): boolean {
  const element = locate(layer)?.element;
  // Dialogs restyle the body to lock its scrolling, which shows no layer.
  return element !== layer.element || pathTo(element).some((each) => changed.has(each) && !matches(each, 'html, body'));
}

function changedNodes(records: MutationRecord[]): Set<Node> {
  return new Set(
    records.flatMap(({ type, target, addedNodes, removedNodes }) =>
      type === 'attributes' ? [target] : [...addedNodes, ...removedNodes],
    ),
  );
}
