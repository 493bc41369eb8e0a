import type { OpenLayer, SubscribedLayers } from './layers.js';
import { NativeLayers, type Clock } from './native-layers.js';
import { focusPath } from './paths.js';
import type { Presses } from './presses.js';

// The key is the document, because an iframe keeps its window object when it loads another page.
const stacks = /* @__PURE__ */ new WeakMap<Document, LayerStack>();

/**
 * All that is known about what is on top in one window. `fromDismiss` and `fromShortcut` share it.
 *
 * A stack outlives its subscriptions, because React may unsubscribe the only layer and subscribe it again in the middle
 * of a press or a keystroke. Without subscriptions it has no listener.
 */
export class LayerStack {
  readonly document: Document;
  #time = 0;
  /** A logical clock, which orders the opening of layers and the subscribing of shortcuts. */
  readonly tick: Clock = () => ++this.#time;
  /** The dialogs and popovers that the browser itself stacks. */
  readonly native: NativeLayers;
  /** The layers of `fromDismiss`. That function creates this part, so that an app with only shortcuts doesn't bundle it. */
  subscribed: SubscribedLayers | undefined;
  /** For each Escape that a subscribed layer is going to take, that layer. */
  readonly escapeTakers = new WeakMap<Event, OpenLayer>();
  /** For each keystroke, the modal dialog that had the focus when it began. */
  readonly focusedModals = new WeakMap<Event, Element | undefined>();
  /** The presses in progress, each of which belongs to the layer that was on top when it began. */
  readonly presses: Presses = new Map();

  private constructor(readonly view: Window) {
    this.document = view.document;
    this.native = new NativeLayers(this.document, this.tick);
  }

  static of(view: Window): LayerStack {
    const stack = stacks.get(view.document) ?? new LayerStack(view);
    stacks.set(view.document, stack);
    return stack;
  }

  /** Tracks the native layers until the returned function is called. */
  watchNative(): () => void {
    const stop = this.native.watch();
    this.now();
    return stop;
  }

  /** Returns a time that is later than the opening of every native layer that is open around the focus. */
  now(): number {
    this.native.refresh(focusPath(this.document));
    return this.tick();
  }
}
