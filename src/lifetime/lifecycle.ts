import { checkFunction } from '../errors/arguments.js';
import { findProbe } from '../probe/probe.js';
import { DisposableObject } from './disposable.js';
import { announceEnd, awaitEnd, ON_END } from './ending.js';
import { Scope } from './scope.js';

/** Runs `setup` with a fresh scope on every start: for things that connect, disconnect and connect again. */
export class Lifecycle extends DisposableObject {
  #setup: ((scope: Scope) => void) | undefined;
  #scope: Scope | undefined;

  /** @param setup Adds to `scope` whatever must end on `stop()`. */
  constructor(setup: (scope: Scope) => void) {
    super();
    checkFunction(setup, 'setup');
    this.#setup = setup;
  }

  get running(): boolean {
    return this.#scope?.disposed === false;
  }

  /** Does nothing if running or disposed. If `setup` throws, what it had added is torn down. */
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

  /** Stops for good. */
  dispose(): void {
    this.#setup = undefined;
    announceEnd(this);
    this.stop();
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, !this.#setup, callback);
  }
}
