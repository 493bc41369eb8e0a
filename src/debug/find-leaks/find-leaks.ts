import { checkFunction, checkNumber, checkOptions } from '../../errors/arguments.js';
import { TRACKING_CHECKS, toSelection, type TrackingOptions } from '../tracker/options.js';
import { watch } from '../tracker/recorder.js';
import type { SubscriptionRecord } from '../tracker/records.js';
import { resolveSitesOf } from '../tracker/site.js';
import { findGrowth, type Leak } from './growth.js';
import { RunLog } from './run-log.js';
import { waitForTimers } from './wait.js';

export type { Leak };

/** Milliseconds to wait for the action's timers after each run, so that what they start belongs to that run. */
const WAIT_AFTER_RUN = 100;
/** Milliseconds to wait at the end, in which an animation can finish and a poll of up to a second can renew itself. */
const WAIT_AT_END = 1200;

export interface FindLeaksOptions extends Pick<TrackingOptions, 'ignore' | 'emitters'> {
  /** How many times to run the action after the warm-up. Default: 3. */
  repeat?: number | undefined;
}

const OPTION_CHECKS = {
  repeat: /* @__PURE__ */ checkNumber('an integer from 1', (value) => Number.isInteger(value) && value > 0),
  ignore: TRACKING_CHECKS.ignore,
  emitters: TRACKING_CHECKS.emitters,
};

/**
 * Runs `action` once to warm up, and then `repeat` times. Resolves to the lines of your code that left more behind in
 * every run, the worst first. It sees subscriptions, listeners, intervals, timer loops, observers, sockets, channels and
 * workers, including those that a library started for you.
 *
 * @example
 * ```ts
 * import { findLeaks } from 'belfry/testing';
 *
 * const leaks = await findLeaks(() => window.addEventListener('resize', () => {}));
 * console.log(leaks); // [{ name: 'resize on window', site: '/src/example.ts:3', count: 3 }]
 * ```
 */
export function findLeaks(action: () => unknown, options: FindLeaksOptions = {}): Promise<Leak[]> {
  checkFunction(action, 'action');
  checkOptions(options, OPTION_CHECKS);
  const log = new RunLog({ ...toSelection(options), rxjs: true, native: true, libraries: true });
  return runAll(action, options.repeat ?? 3, log);
}

async function runAll(action: () => unknown, repeat: number, log: RunLog): Promise<Leak[]> {
  const stop = watch(log.watcher);
  try {
    for (let run = 0; run <= repeat; run++) {
      log.startRun();
      await action();
      await waitForTimers(() => log.timersSince(run), WAIT_AFTER_RUN);
    }
    log.startRun();
    await waitForTimers(() => log.timersSince(1), WAIT_AT_END);
    await resolveSitesOf([...log.records].flatMap(withOuterRecords));
    return findGrowth(log, repeat);
  } finally {
    stop();
  }
}

function withOuterRecords(record: SubscriptionRecord): SubscriptionRecord[] {
  return record.outer ? [record, ...withOuterRecords(record.outer)] : [record];
}
