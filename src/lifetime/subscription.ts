import { Subscription as RxSubscription } from 'rxjs';
import { checkFunction } from '../errors/arguments.js';
import { DISPOSE } from './dispose-symbol.js';

/** An RxJS `Subscription` that is also a disposable. Once disposed, it no longer refers to its handler or source. */
export class Subscription extends RxSubscription {
  /** @param teardown Called once, on disposal. */
  constructor(teardown?: () => void) {
    // RxJS never lets go of a teardown that is passed to its constructor, so this one is added afterwards.
    super();
    if (teardown !== undefined) {
      checkFunction(teardown, 'teardown');
      this.add(teardown);
    }
  }

  /** Ends the subscription. Disposing twice is harmless. */
  dispose(): void {
    this.unsubscribe();
  }

  /** The same as `dispose()`, for `using`. */
  [DISPOSE](): void {
    this.unsubscribe();
  }

  /**
   * This keeps Vue from wrapping the subscription in a proxy, as for `DisposableObject`.
   * @internal
   */
  get [Symbol.toStringTag](): string {
    return 'Subscription';
  }
}
