// Native layers are the open dialogs and popovers that the browser itself stacks, and closes on Escape.
import { hostOf, isElement, listen, matches, method, read, rootOf } from './built-in.js';
import { createRegistry } from './registry.js';

/** Returns a number that is higher than on any earlier call. */
export type Clock = () => number;

export interface NativeLayer {
  element: Element;
  openedAt: number;
}

/** The native layers of one document, in the order in which they opened. */
export class NativeLayers {
  readonly #document: Document;
  readonly #tick: Clock;
  readonly #openedAt = new Map<Element, number>();
  readonly #addWatcher = createRegistry(() => this.#listen());

  constructor(document: Document, tick: Clock) {
    this.#document = document;
    this.#tick = tick;
  }

  /** Keeps the order current until the returned function is called. */
  watch(): () => void {
    return this.#addWatcher(this, {});
  }

  /**
   * Returns the open layers, the latest last. `beforetoggle` doesn't leave a shadow root, and older browsers don't send
   * it for a dialog. So this also looks for new layers around `path`, which is that of an event or of the focus.
   */
  refresh(path: EventTarget[]): NativeLayer[] {
    const elements = path.filter(isElement);
    const shadowRoots = [...new Set(elements.map(rootOf))].filter(hostOf) as ShadowRoot[];
    this.forgetClosed();
    this.#addOpen([...elements.reverse(), ...shadowRoots.flatMap(dialogsAndPopoversIn)]);
    return Array.from(this.#openedAt, ([element, openedAt]) => ({ element, openedAt }));
  }

  /**
   * Call this before something new takes its place in the order. No event announces a dialog in a shadow root, so one
   * that is closed now would keep its old place when it opens again.
   */
  forgetClosed(): void {
    for (const element of this.#openedAt.keys()) if (!isOpen(element)) this.#openedAt.delete(element);
  }

  // Events keep the order current, so that a keystroke doesn't have to search the document.
  #listen(): () => void {
    this.#addOpen(dialogsAndPopoversIn(this.#document));
    const onToggle = ({ target, newState }: ToggleEvent): void => {
      if (newState !== 'open' || !isElement(target)) return;
      this.forgetClosed();
      this.#openedAt.set(target, this.#tick());
    };
    const unlisten = listen(this.#document, 'beforetoggle', onToggle, { capture: true });
    return () => {
      this.#openedAt.clear();
      unlisten();
    };
  }

  #addOpen(candidates: Element[]): void {
    for (const element of candidates) {
      if (!this.#openedAt.has(element) && isOpen(element)) this.#openedAt.set(element, this.#tick());
    }
  }
}

/** The elements in `root` that can become native layers, whether or not they are open. */
export function dialogsAndPopoversIn(root: ParentNode): Element[] {
  return [...method(root, 'querySelectorAll')('dialog, [popover]')];
}

export function isModal(element: Element): boolean {
  return matches(element, 'dialog:modal');
}

export function closesOnEscape(element: Element): boolean {
  if (matches(element, ':popover-open')) return read(element as HTMLElement, 'popover') !== 'manual';
  if (!matches(element, 'dialog[open]')) return false;
  const { closedBy } = element as { closedBy?: string };
  return closedBy ? closedBy !== 'none' : isModal(element);
}

function isOpen(element: Element): boolean {
  return isModal(element) || closesOnEscape(element);
}
