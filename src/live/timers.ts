import { captureZone, outsideZone } from '../zone/zone.js';

const FRAME_MS = 16;
/** How long to wait for a frame. None comes if the page is hidden meanwhile, or is an iframe that is out of view. */
const FRAME_TIMEOUT = 100;

// These timers don't use RxJS's scheduler, which would add a quarter to the size of `liveValue`.

/** Calls `callback` in the current zone after `ms`, without keeping that zone busy. Returns a function that cancels it. */
export function startTimer(ms: number, callback: () => void): () => void {
  const inZone = captureZone();
  const timer = outsideZone(() => setTimeout(inZone, ms, callback));
  return () => clearTimeout(timer);
}

/**
 * Calls `callback` before the next paint, or from a timer where nothing is painted. Returns a function that cancels it,
 * which `callback` must call too.
 */
export function requestFrame(callback: () => void): () => void {
  if (!globalThis.requestAnimationFrame || globalThis.document?.hidden) return startTimer(FRAME_MS, callback);
  const frame = requestAnimationFrame(callback);
  const cancelTimer = startTimer(FRAME_TIMEOUT, callback);
  return () => {
    cancelAnimationFrame(frame);
    cancelTimer();
  };
}
