import { notCloneable } from '../clone.js';
import type { LeaderContext } from '../election/member.js';
import { TabsError } from '../tabs-error.js';
import { findFunction, type CallFunctions } from './definition.js';
import { pack, toFailure, type Call, type Update } from './messages.js';

export function leaderLost(name: string): TabsError {
  return new TabsError('leader-lost', `Lost the leading tab before '${name}' returned. The call may have taken effect`);
}

/** Runs the calls of all tabs in the leader. */
export class LeaderCalls {
  readonly #context: LeaderContext<Update>;
  readonly #functions: CallFunctions<unknown>;
  /** Each call that hasn't started, with the tab that made it. */
  readonly #waiting = new Map<Call, string>();
  readonly #running = new Map<Call, { readonly tab: string; readonly controller: AbortController }>();

  constructor(context: LeaderContext<Update>, functions: CallFunctions<unknown>) {
    this.#context = context;
    this.#functions = functions;
  }

  get hasWaiting(): boolean {
    return this.#waiting.size > 0;
  }

  add(call: Call, tab: string): void {
    this.#waiting.set(call, tab);
  }

  startWaiting(getSource: () => unknown): void {
    for (const [call, tab] of this.#waiting) {
      this.#waiting.delete(call);
      const controller = new AbortController();
      this.#running.set(call, { tab, controller });
      new Promise((resolve) => {
        const run = findFunction(this.#functions, call.name, 'call');
        resolve(run({ source: getSource(), signal: controller.signal }, ...call.args));
      }).then(
        (value) => this.#succeed(call, value),
        (error) => this.#fail(call, error),
      );
    }
  }

  removeTab(tab: string): void {
    for (const [call, caller] of this.#waiting) if (caller === tab) this.#waiting.delete(call);
    for (const [call, running] of this.#running) if (running.tab === tab) this.#abort(call, running.controller);
  }

  /** Fails the calls that have started. The others get no result, so their tabs send them to the next leader. */
  dispose(): void {
    this.#waiting.clear();
    for (const [call, { controller }] of this.#running) this.#abort(call, controller);
  }

  #abort(call: Call, controller: AbortController): void {
    const error = leaderLost(call.name);
    this.#fail(call, error);
    controller.abort(error);
  }

  #succeed(call: Call, value: unknown): void {
    if (!this.#running.has(call)) return;
    try {
      this.#context.publish({ type: 'result', id: call.id, ...pack(value) });
      this.#running.delete(call);
    } catch (cause) {
      this.#fail(call, notCloneable(`The result of '${call.name}'`, cause));
    }
  }

  #fail(call: Call, error: unknown): void {
    if (this.#running.delete(call)) this.#context.publish({ type: 'result', id: call.id, failure: toFailure(error) });
  }
}
