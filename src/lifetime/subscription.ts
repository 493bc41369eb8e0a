import { Subscription as RxSubscription } from 'rxjs';
import { checkFunction } from '../errors/arguments.js';
import { DISPOSE } from './dispose-symbol.js';

/** An RxJS `Subscription` that is also a disposable. Once disposed, it holds neither handler nor source. */
export class Subscription extends RxSubscription {
  /** @param teardown Runs once, on disposal. */
  constructor(teardown?: () => void) {
    // RxJS would keep a teardown passed to its constructor for good.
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
   * See `DisposableObject`.
   * @internal
   */
  get [Symbol.toStringTag](): string {
    return 'Subscription';
  }
}
