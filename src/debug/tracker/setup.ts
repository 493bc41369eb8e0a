import type { ProbedScope } from '../../probe/probe.js';
import type { SubscriptionRecord } from './records.js';

/** One run of a scope's setup, and the subscriptions that were made during it. */
export class Setup {
  readonly #onOutlived: (record: SubscriptionRecord) => void;
  readonly #records: SubscriptionRecord[] = [];
  #running = true;

  constructor(onOutlived: (record: SubscriptionRecord) => void) {
    this.#onOutlived = onOutlived;
  }

  /** Takes `record` in, if the setup is still running. */
  adopt(record: SubscriptionRecord): void {
    if (this.#running) this.#records.push(record);
  }

  /** The setup has returned or thrown. `scope` is not kept, as a handler that outlives it leads here. */
  finish(scope: ProbedScope): void {
    this.#running = false;
    if (scope.disposed) this.#check();
    else if (this.#records.length) afterDisposal(scope, () => this.#check());
  }

  #check(): void {
    for (const record of this.#records.splice(0)) {
      // What is left once the subscription around it has ended, a shared source keeps for its other users.
      if (record.state === 'open' && record.outer?.state !== 'ended') this.#onOutlived(record);
    }
  }
}

// A teardown would count in the scope's size, and `clear()` would run it.
function afterDisposal(scope: ProbedScope, callback: () => void): void {
  Object.defineProperty(scope, 'dispose', {
    configurable: true,
    writable: true,
    value() {
      // First, since a teardown may dispose the scope again, with others still to run.
      Reflect.deleteProperty(scope, 'dispose');
      try {
        scope.dispose();
      } finally {
        callback();
      }
    },
  });
}
