import { notCloneable } from '../clone.js';
import type { LeaderContext } from '../election/member.js';
import { TabsError } from '../tabs-error.js';
import { findFunction, type CallFunctions } from './definition.js';
import { pack, toFailure, type Call, type Update } from './messages.js';

export function leaderLost(name: string): TabsError {
  return new TabsError('leader-lost', `Lost the leading tab before '${name}' returned. The call may have taken effect`);
}

/** A call from its arrival until its result has been sent. */
interface Received {
  readonly call: Call;
  readonly tab: string;
  readonly controller: AbortController;
}

/** Runs the calls of all tabs in the leader. */
export class LeaderCalls {
  readonly #context: LeaderContext<Update>;
  readonly #functions: CallFunctions<unknown>;
  // Both maps have the call's id as their key.
  readonly #waiting = new Map<string, Received>();
  readonly #running = new Map<string, Received>();

  constructor(context: LeaderContext<Update>, functions: CallFunctions<unknown>) {
    this.#context = context;
    this.#functions = functions;
  }

  get hasWaiting(): boolean {
    return this.#waiting.size > 0;
  }

  add(call: Call, tab: string): void {
    this.#waiting.set(call.id, { call, tab, controller: new AbortController() });
  }

  startWaiting(getSource: () => unknown): void {
    for (const [id, received] of this.#waiting) {
      const { call, controller } = received;
      this.#waiting.delete(id);
      this.#running.set(id, received);
      new Promise((resolve) => {
        const run = findFunction(this.#functions, call.name, 'call');
        resolve(run({ source: getSource(), signal: controller.signal }, ...call.args));
      }).then(
        (value) => this.#succeed(call, value),
        (error) => this.#fail(call, error),
      );
    }
  }

  /** The caller has rejected its promise already, so the call gets no result. */
  cancel(id: string): void {
    const running = this.#running.get(id);
    this.#waiting.delete(id);
    this.#running.delete(id);
    running?.controller.abort();
  }

  removeTab(tab: string): void {
    for (const [id, waiting] of this.#waiting) if (waiting.tab === tab) this.#waiting.delete(id);
    for (const running of this.#running.values()) if (running.tab === tab) this.#abort(running);
  }

  /** Fails the calls that have started. The others get no result, so their tabs send them to the next leader. */
  dispose(): void {
    this.#waiting.clear();
    for (const running of this.#running.values()) this.#abort(running);
  }

  #abort({ call, controller }: Received): void {
    const error = leaderLost(call.name);
    this.#fail(call, error);
    controller.abort(error);
  }

  #succeed(call: Call, value: unknown): void {
    if (!this.#running.has(call.id)) return;
    try {
      this.#context.publish({ type: 'result', id: call.id, ...pack(value) });
      this.#running.delete(call.id);
    } catch (cause) {
      this.#fail(call, notCloneable(`The result of '${call.name}'`, cause));
    }
  }

  #fail(call: Call, error: unknown): void {
    if (this.#running.delete(call.id))
      this.#context.publish({ type: 'result', id: call.id, failure: toFailure(error) });
  }
}
