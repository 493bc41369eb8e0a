import { listen } from './built-in.js';
import { isComposing } from './typing.js';

/** One subscription to a shortcut. */
export interface Layer {
  readonly rank: number;
  readonly repeat: boolean;
  wants(event: KeyboardEvent): boolean;
  /** Takes the keystroke, unless it calls `decline`. */
  deliver(event: KeyboardEvent): void;
}

const stacks = /* @__PURE__ */ new WeakMap<EventTarget, Stack>();

// `defaultPrevented` can't serve: a keystroke that a script made is not cancelable unless it says so.
/** For each keystroke that is taken, the last target that it has reached. */
const taken = /* @__PURE__ */ new WeakMap<Event, EventTarget>();

/** Returns the function that removes the layer. Nearer targets come first because the event bubbles. */
export function addLayer(target: EventTarget, layer: Layer): () => void {
  const stack = stacks.get(target) ?? new Stack(target);
  stack.layers.add(layer);
  return () => stack.remove(layer);
}

/** Called from `deliver`: leaves the keystroke to the next layer. */
export function decline(event: KeyboardEvent): void {
  taken.delete(event);
}

/** A script may dispatch one event object again. It is a new keystroke if it has been this far before. */
function arrive(event: Event, target: EventTarget): void {
  const reached = taken.get(event);
  if (!reached) return;
  const path = event.composedPath();
  if (path.indexOf(reached) < path.indexOf(target)) taken.set(event, target);
  else taken.delete(event);
}

/** The layers of one target, behind one listener. */
class Stack {
  readonly layers = new Set<Layer>();
  readonly #close: () => void;
  /** The layer that took the key which is down. */
  #holder: Layer | undefined;

  constructor(target: EventTarget) {
    const unlisten = listen(target, 'keydown', (event: KeyboardEvent) => this.#dispatch(event, target));
    stacks.set(target, this);
    this.#close = () => {
      stacks.delete(target);
      unlisten();
    };
  }

  remove(layer: Layer): void {
    this.layers.delete(layer);
    if (this.#holder === layer) this.#holder = undefined;
    if (!this.layers.size) this.#close();
  }

  #dispatch(event: KeyboardEvent, target: EventTarget): void {
    arrive(event, target);
    if (!event.repeat) this.#holder = undefined;
    if (isComposing(event)) return;
    for (const layer of [...this.layers].reverse().sort((a, b) => b.rank - a.rank)) {
      if (event.defaultPrevented || taken.has(event)) return;
      // Its holder keeps a key's repeats even if it has no use for them, or a held $mod+s would save the page.
      const skips = event.repeat && !layer.repeat;
      if (!this.layers.has(layer) || !layer.wants(event) || (skips && layer !== this.#holder)) continue;
      taken.set(event, target);
      if (!skips) layer.deliver(event);
      if (!taken.has(event)) continue;
      event.preventDefault();
      if (this.layers.has(layer)) this.#holder = layer;
    }
  }
}
