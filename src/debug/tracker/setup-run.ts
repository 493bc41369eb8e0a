import type { ProbedScope } from '../../probe/probe.js';
import type { SubscriptionRecord } from './records.js';

/**
 * One call of a setup function, such as that of a `Lifecycle`. It finds the subscriptions that outlive the setup's
 * scope.
 */
export class SetupRun {
  readonly #onOutlived: (record: SubscriptionRecord) => void;
  readonly #records: SubscriptionRecord[] = [];
  #running = true;

  constructor(onOutlived: (record: SubscriptionRecord) => void) {
    this.#onOutlived = onOutlived;
  }

  /** Counts `record` as made by this setup, if the setup is still running. */
  adopt(record: SubscriptionRecord): void {
    if (!this.#running) return;
    record.madeInSetup = true;
    this.#records.push(record);
  }

  /**
   * Called when the setup has returned or thrown. `scope` isn't stored, because a leaked handler would keep it alive.
   */
  finish(scope: ProbedScope): void {
    this.#running = false;
    if (scope.disposed) this.#check();
    else if (this.#records.length) afterDisposal(scope, () => this.#check());
  }

  #check(): void {
    for (const record of this.#records.splice(0)) {
      // If the enclosing subscription has ended, a shared source is keeping this one for its other subscribers.
      if (record.state === 'open' && record.outer?.state !== 'ended') this.#onOutlived(record);
    }
  }
}

// This wraps `dispose` because a teardown would count in the scope's `size`, and `clear()` would run it.
function afterDisposal(scope: ProbedScope, callback: () => void): void {
  Object.defineProperty(scope, 'dispose', {
    configurable: true,
    writable: true,
    value() {
      // The wrapper is removed first, because a teardown may call `dispose` again before the other teardowns have run.
      Reflect.deleteProperty(scope, 'dispose');
      try {
        scope.dispose();
      } finally {
        callback();
      }
    },
  });
}
