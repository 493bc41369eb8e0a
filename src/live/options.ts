import type { Observable } from 'rxjs';
import { checkFunction, checkObservable, checkOptions } from '../errors/arguments.js';
import { checkRetry } from '../retry/backoff.js';

export interface LiveValueOptions<Data, Change> {
  /** Returns the snapshot. It is called each time that `changes` becomes joined. A newer load aborts `signal`. */
  load: (context: { readonly signal: AbortSignal }) => Data | PromiseLike<Data>;
  /** Returns the data after one change, and leaves `data` as it is. Without `apply`, a change means "load again". */
  apply?: ((data: NoInfer<Data>, change: Change) => NoInfer<Data>) | undefined;
  /**
   * Returns the number of a change, or of the last change that a snapshot holds.
   * Without `sequence`, `apply` must be safe to repeat, as replacing a row by its id is.
   */
  sequence?: ((value: Change | NoInfer<Data>) => number) | undefined;
  /** Returns a value that changes whenever the server restarts its numbering. */
  epoch?: ((value: Change | NoInfer<Data>) => string | number | null | undefined) | undefined;
  /** Data to show as stale until the first load, such as what the server rendered. */
  initial?: NoInfer<Data> | undefined;
  /** Emits whether the server is sending `changes`. Default: `joined(changes)`. */
  joined?: Observable<boolean> | undefined;
  /** How a failed load is retried. */
  retry?:
    | {
        /** The shortest wait before a retry, in ms. Default: 500. */
        minDelay?: number | undefined;
        /** The longest wait before a retry, in ms. Default: 30,000. */
        maxDelay?: number | undefined;
        /** After this many attempts to load current data, a failure isn't retried. Default: no limit. */
        maxAttempts?: number | undefined;
        /** Returns whether a load that failed with `error` is retried. Default: always. */
        when?: ((error: unknown) => boolean) | undefined;
      }
    | undefined;
}

/** @internal */
export function checkLiveValueOptions<Data, Change>(options: LiveValueOptions<Data, Change>): void {
  checkOptions(options, {
    load: checkFunction,
    apply: checkFunction,
    sequence: checkFunction,
    epoch: checkFunction,
    initial() {},
    joined: checkObservable,
    retry: checkRetry,
  });
  checkFunction(options.load, 'options.load');
  if (options.epoch) checkFunction(options.sequence, 'options.sequence');
}
