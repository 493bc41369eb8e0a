import { checkBoolean, refuse, type Check } from '../../errors/arguments.js';
import { isEmitter } from '../native/emitters.js';
import type { Selection } from './records.js';

/** What to track besides subscriptions to Belfry's streams, and what to leave out of reports. */
export interface TrackingOptions {
  /** Also tracks plain RxJS subscriptions. This wraps `Observable.prototype.subscribe` while tracking lasts. */
  rxjs?: boolean | undefined;
  /**
   * Also tracks the listeners, intervals, timer loops, observers, sockets, channels and workers that the app's own code
   * starts. This wraps the platform's functions while tracking lasts.
   */
  native?: boolean | undefined;
  /** Also tracks the listeners that are added to these objects with `on`, `once` or `addListener`. */
  emitters?: readonly object[] | undefined;
  /** Leaves out whatever has one of these in its site or its name. */
  ignore?: readonly (string | RegExp)[] | undefined;
}

export const TRACKING_CHECKS = {
  rxjs: checkBoolean,
  native: checkBoolean,
  emitters: checkEach('an unfrozen object with on or addListener', isEmitter),
  // An empty string is in every site, so it would turn the check off.
  ignore: checkEach(
    'a RegExp, or a string that is not empty',
    (value) => (typeof value === 'string' && !!value) || Object.prototype.toString.call(value) === '[object RegExp]',
  ),
};

/**
 * Fills in the defaults, and copies the lists so that a later change to them has no effect.
 * @internal
 */
export function toSelection({ rxjs = false, native = false, emitters = [], ignore = [] }: TrackingOptions): Selection {
  return { rxjs, native, emitters: [...emitters], ignore: [...ignore] };
}

/** Whether the source maps can change which records are listed, and not only their lines. */
export function dependsOnSites({ rxjs, native, emitters, ignore }: TrackingOptions): boolean {
  return !!(rxjs || native || emitters?.length || ignore?.length);
}

function checkEach(expected: string, isValid: (item: unknown) => boolean): Check {
  return (value, name) => {
    if (!Array.isArray(value)) refuse(name, 'an array', value);
    for (const [index, item] of (value as unknown[]).entries())
      if (!isValid(item)) refuse(`${name}[${index}]`, expected, item);
  };
}
