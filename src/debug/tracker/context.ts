import type { SubscriptionRecord, HandlerStats } from './records.js';
import type { SetupRun } from './setup-run.js';
import type { Site } from './site.js';

/** What the running code tells the recorder about the next subscription. */
export interface Context {
  /** The call site of the helper, such as `nextEvent`, that is subscribing for the user. */
  readonly site?: Site | undefined;
  /** The setup whose scope should end the subscription. */
  readonly setup?: SetupRun | undefined;
  /** The subscription that is connecting to its source, the owner of its event, and the statistics of its handler. */
  readonly parent?: SubscriptionRecord | undefined;
  readonly owner?: object | undefined;
  readonly stats?: HandlerStats | undefined;
  /** The subscription that an emitter is adding. It stands for the resources that `activate` starts meanwhile. */
  readonly activating?: SubscriptionRecord | undefined;
}

export const EMPTY_CONTEXT: Context = {};

/** Holds the context of the code that is running. `within` replaces it for the length of one call. */
export class ContextStack {
  current = EMPTY_CONTEXT;

  within<R>(context: Context, action: () => R): R {
    const outer = this.current;
    this.current = context;
    try {
      return action();
    } finally {
      this.current = outer;
    }
  }
}
