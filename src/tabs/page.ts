import { onAbort } from '../lifetime/abort.js';

/** Each active `SharedScope` has a function here, which disposes that scope if another tab has ended it. */
export const scopeChecks = /* @__PURE__ */ new Set<() => void>();

/**
 * Disposes the shared scopes that another tab has ended, even if its message hasn't arrived yet. Call it before
 * connecting or sending, and then check whether your own object has been disposed.
 */
export function checkScopes(): void {
  for (const check of scopeChecks) check();
}

/**
 * Calls `start` now, and again whenever the page returns from a freeze or the back-forward cache. The signal that
 * `start` receives aborts when `signal` does, or when the page is suspended or unloaded. In that case its reason is the
 * type of the event.
 */
export function whileAwake(signal: AbortSignal, start: (awake: AbortSignal) => void): void {
  let period: AbortController;
  const begin = (): void => start((period = new AbortController()).signal);
  const listener = ({ type, target }: Event): void => {
    // An element may have an event of its own with one of these names.
    if ((target as Element).tagName) return;
    if (type === 'freeze' || type === 'pagehide') return period.abort(type);
    checkScopes();
    if (period.signal.aborted && !signal.aborted) begin();
  };
  // `freeze` and `resume` are dispatched at the document and don't bubble, so the window has to capture them.
  listenToWindow(['freeze', 'pagehide', 'resume', 'pageshow'], listener, signal);
  onAbort(signal, () => period.abort());
  begin();
}

/** Captures events at the window, if there is one, until `signal` aborts. */
export function listenToWindow(types: string[], listener: (event: Event) => void, signal: AbortSignal): void {
  for (const type of types) {
    globalThis.addEventListener?.(type, listener, true);
    onAbort(signal, () => globalThis.removeEventListener?.(type, listener, true));
  }
}
