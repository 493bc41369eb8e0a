import type { PendingTimer } from '../tracker/records.js';
import type { Site } from '../tracker/site.js';
import type { Method } from './patches.js';
import { platformOrigin, type ResourceLog } from './resource.js';

/** A timeout or an animation frame. Its *chain* is the timers that led to it, each set by the callback of the last. */
export interface Timer extends PendingTimer {
  readonly callback: Method;
  /** The site of the chain's first timer. */
  readonly firstSite: Site;
  /** The step of each timer of the chain, this one included. See `stepOf`. */
  readonly steps: ReadonlySet<string>;
  readonly isInLoop: boolean;
  isPending: boolean;
  /** Ends the record of the loop that this timer continues, if it does. A timer passes this on to its renewal. */
  endLoop: (() => void) | undefined;
}

/**
 * Finds the loops among timeouts and animation frames. A timer *renews* the one whose callback is running if it has the
 * same callback, or repeats a step that the chain has taken before. A loop has one record, which lasts from its
 * first renewal until a timer of it is cleared, or isn't renewed.
 */
export class TimerChains {
  readonly #log: ResourceLog;
  #running: Timer | undefined;
  /** The timers whose async callbacks haven't finished. Such a callback may renew its timer after an `await`. */
  readonly #awaiting = new Set<Timer>();

  constructor(log: ResourceLog) {
    this.#log = log;
  }

  add(name: string, callback: Method, site: Site, delay: number): Timer {
    const step = stepOf(callback, site);
    const isRenewedBy = (timer: Timer): boolean => timer.callback === callback || timer.steps.has(step);
    const running = this.#running;
    const renewed = running && isRenewedBy(running) ? running : [...this.#awaiting].find(isRenewedBy);
    // Any other timer that a loop sets starts a chain of its own.
    const previous = renewed ?? (running?.isInLoop ? undefined : running);
    const timer: Timer = {
      callback,
      delay,
      order: previous?.order ?? this.#log.nextOrder(),
      firstSite: previous?.firstSite ?? site,
      steps: new Set(previous?.steps).add(step),
      isInLoop: !!renewed || isSetByItself(callback, site),
      isPending: true,
      endLoop: renewed?.endLoop,
    };
    if (renewed) {
      renewed.endLoop = undefined;
      this.#awaiting.delete(renewed);
    }
    if (timer.isInLoop && !timer.endLoop) {
      const loopSite = previous ? site.continuing(timer.firstSite) : site;
      const origin = platformOrigin(name);
      timer.endLoop = this.#log.start({ kind: 'timer', origin, site: loopSite, order: timer.order });
    }
    this.#log.timerSet(timer);
    return timer;
  }

  /** Calls `invoke`, which calls the timer's callback, and returns its result. */
  run(timer: Timer, invoke: () => unknown): unknown {
    const interrupted = this.#running;
    this.#running = timer;
    timer.isPending = false;
    let result: unknown;
    try {
      return (result = invoke());
    } finally {
      this.#running = interrupted;
      if (isPromise(result)) {
        this.#awaiting.add(timer);
        // `finally` passes a rejection on, so it is still reported as unhandled.
        void result.finally(() => this.cancel(timer));
      } else {
        this.cancel(timer);
      }
    }
  }

  cancel(timer: Timer): void {
    this.#awaiting.delete(timer);
    timer.isPending = false;
    timer.endLoop?.();
    timer.endLoop = undefined;
  }
}

/**
 * Identifies a timer by where it was set and by the text of its callback. The place alone isn't enough, because a helper
 * such as `delay(callback)` sets unrelated timers from one place.
 */
function stepOf(callback: Method, site: Site): string {
  return `${site.position} ${callback.name} ${Function.prototype.toString.call(callback)}`;
}

/**
 * Recognises `function poll() { setTimeout(poll, 30_000); }` before its first renewal, which no test would wait for.
 * Minified code gives one short name to many functions, so such a name proves nothing.
 */
function isSetByItself({ name }: Method, site: Site): boolean {
  return name.length > 2 && name === site.callerName;
}

// Zone.js replaces `Promise`, but an async function still returns the platform's own.
function isPromise(value: unknown): value is Promise<unknown> {
  return Object.prototype.toString.call(value) === '[object Promise]';
}
