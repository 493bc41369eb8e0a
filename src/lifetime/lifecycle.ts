import { checkFunction } from '../errors/arguments.js';
import { findProbe } from '../probe/probe.js';
import { DisposableObject } from './disposable.js';
import { BEGIN_DISPOSAL, type MemberVisitor } from './end-subscriptions.js';
import { announceEnd, callWhenEnded, ON_END } from './ending.js';
import { Scope } from './scope.js';

/** Calls `setup` with a new scope on every start. Use it for things that connect, disconnect and connect again. */
export class Lifecycle extends DisposableObject {
  #setup: ((scope: Scope) => void) | undefined;
  #scope: Scope | undefined;

  /** @param setup Adds to `scope` whatever must end on `stop()`. */
  constructor(setup: (scope: Scope) => void) {
    super();
    checkFunction(setup, 'setup');
    this.#setup = setup;
  }

  /** Whether the lifecycle has been started, and not stopped since. */
  get running(): boolean {
    return this.#scope?.disposed === false;
  }

  /** Calls `setup`, unless the lifecycle is running or disposed. If `setup` throws, what it had added is torn down. */
  start(): void {
    const setup = this.#setup;
    if (!setup || this.running) return;
    const scope = (this.#scope = new Scope());
    try {
      const probe = findProbe();
      if (probe) probe.setUp(scope, setup);
      else setup(scope);
    } catch (error) {
      try {
        scope.dispose();
      } catch (failure) {
        throw new AggregateError([error, failure], 'setup threw, and so did its teardown', { cause: failure });
      }
      throw error;
    }
  }

  /** Disposes the scope of the current run. */
  stop(): void {
    this.#scope?.dispose();
  }

  /** Stops the lifecycle. After this, `start()` does nothing. */
  dispose(): void {
    this.#setup = undefined;
    announceEnd(this);
    this.stop();
  }

  /** @internal */
  [BEGIN_DISPOSAL](visit: MemberVisitor): void {
    this.#setup = undefined;
    visit(this.#scope);
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, !this.#setup, callback);
  }
}
