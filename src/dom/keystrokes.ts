// Gives each keystroke to one shortcut. The shortcuts of a target share one listener, and since the event bubbles, nearer
// targets come first.
import { listen } from './built-in.js';
import { createRegistry } from './registry.js';
import { isComposing } from './typing.js';

export interface Match {
  /** False if the keystroke matched only through a fallback, such as its physical key. */
  isExact: boolean;
  /** How many keystrokes the shortcut has. */
  length: number;
}

export interface Shortcut {
  readonly priority: number;
  /** Whether the repeats of a held key are delivered. */
  readonly repeat: boolean;
  /** Called once for each keystroke that is still free when it reaches the target. */
  match(event: KeyboardEvent): Match | undefined;
  /** Makes the shortcut forget the start of a sequence. */
  reset?(): void;
  /** Takes the keystroke, unless it calls `decline`. */
  deliver(event: KeyboardEvent): void;
}

/**
 * The keystrokes that are taken, each with the last target that it reached. `defaultPrevented` isn't enough, because
 * an event made by a script may not be cancelable.
 */
const taken = /* @__PURE__ */ new WeakMap<Event, EventTarget>();

/** Adds a shortcut to a target, and returns the function that removes it. */
export const addShortcut = /* @__PURE__ */ createRegistry(listenForKeys);

/** Called from `deliver`, to pass the keystroke on to the next shortcut. */
export function decline(event: KeyboardEvent): void {
  taken.delete(event);
}

function listenForKeys(target: EventTarget, shortcuts: ReadonlySet<Shortcut>): () => void {
  /** Has the shortcut that took the key which is now down. It is weak so that a removed shortcut can be collected. */
  let holder = new WeakSet<Shortcut>();
  const resetSequences = (): void => shortcuts.forEach((shortcut) => shortcut.reset?.());

  return listen(target, 'keydown', (event: KeyboardEvent) => {
    recordArrival(event, target);
    if (!event.repeat) holder = new WeakSet();
    if (isComposing(event) || isTaken(event)) return resetSequences();

    for (const { shortcut, length } of findMatches(shortcuts, event)) {
      // The holder takes a key's repeats even if it doesn't deliver them. Otherwise a held $mod+s would save the page.
      const dropsRepeat = event.repeat && !shortcut.repeat;
      if (!shortcuts.has(shortcut) || (dropsRepeat && !holder.has(shortcut))) continue;
      taken.set(event, target);
      if (!dropsRepeat) shortcut.deliver(event);
      if (taken.has(event)) {
        event.preventDefault();
        holder.add(shortcut);
        if (length > 1) resetSequences();
      }
      if (isTaken(event)) return;
    }
  });
}

/** Exact matches come first, then higher priorities, then longer sequences, then later subscriptions. */
function findMatches(shortcuts: ReadonlySet<Shortcut>, event: KeyboardEvent): (Match & { shortcut: Shortcut })[] {
  const found = [];
  for (const shortcut of shortcuts) {
    const match = shortcut.match(event);
    if (match) found.unshift({ ...match, shortcut });
  }
  return found.sort(
    (a, b) => +b.isExact - +a.isExact || b.shortcut.priority - a.shortcut.priority || b.length - a.length,
  );
}

function isTaken(event: Event): boolean {
  return event.defaultPrevented || taken.has(event);
}

/** A script may dispatch one event object twice. If the event has reached this target before, it is a new keystroke. */
function recordArrival(event: Event, target: EventTarget): void {
  const reached = taken.get(event);
  if (!reached) return;
  const path = event.composedPath();
  if (path.indexOf(reached) < path.indexOf(target)) taken.set(event, target);
  else taken.delete(event);
}
