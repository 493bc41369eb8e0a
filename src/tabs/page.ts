import { onAbort } from '../lifetime/abort.js';

/**
 * Calls `start` now, and again whenever the page returns from a freeze or the back-forward cache. The signal that
 * `start` receives aborts when the page is suspended or unloaded, or when `signal` aborts.
 */
export function whileAwake(signal: AbortSignal, start: (awake: AbortSignal) => void): void {
  let period: AbortController | undefined;
  const suspend = (): void => period?.abort();
  const resume = (): void => {
    if (!period || period.signal.aborted) start((period = new AbortController()).signal);
  };
  // `freeze` and `resume` are dispatched at the document and don't bubble, so the window has to capture them.
  const listeners = { freeze: suspend, pagehide: suspend, resume, pageshow: resume };
  for (const [type, listener] of Object.entries(listeners)) {
    globalThis.addEventListener?.(type, listener, true);
    onAbort(signal, () => globalThis.removeEventListener?.(type, listener, true));
  }
  onAbort(signal, suspend);
  resume();
}
