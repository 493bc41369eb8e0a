import type { SubscriptionRecord, Usage } from './records.js';
import type { Setup } from './setup.js';
import type { Site } from './site.js';

/** What is known about whoever subscribes next. */
export interface Context {
  /** The site of the helper that is subscribing. */
  readonly site?: Site | undefined;
  /** The setup that is answerable for it. */
  readonly setup?: Setup | undefined;
  /** The subscription that is connecting, the owner of its event, and what counts its handler's calls. */
  readonly parent?: SubscriptionRecord | undefined;
  readonly owner?: object | undefined;
  readonly usage?: Usage | undefined;
}

export const NOBODY: Context = {};

/** The context of the code that is running. */
export class Contexts {
  current = NOBODY;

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
