import type { Subscription } from 'rxjs';

/** The event that a stream comes from. `owner` and `name` together identify it. */
export interface Origin {
  readonly owner: object;
  readonly name?: string | number | symbol | undefined;
  readonly priority?: number | 'first';
}

export interface ProbedSubscription extends Subscription {
  /** The handler, for the probe to wrap. */
  call?: ((value: never) => unknown) | undefined;
}

export interface ProbedScope {
  readonly disposed: boolean;
  /** For the probe to wrap. */
  dispose(): void;
}

/** Runs `subscribe` as if it were called from the line of user code where this function was obtained. */
export type CallSite = <R>(subscribe: () => R) => R;

/** What `belfry/debug` plugs in. */
export interface Probe {
  /** Must call `connect`. `observer` is what was passed to `subscribe`. */
  subscribe(subscription: ProbedSubscription, origin: Origin, observer: unknown, connect: () => void): void;
  /** Returns what to run in place of `deliver`: at once, or when a queued raise gets its turn. */
  raise(origin: Origin, value: unknown, deliver: () => void): () => void;
  callSite(): CallSite;
  /** Must call `setup` with `scope`. What that subscribes is meant to end with the scope. */
  setUp<S extends ProbedScope>(scope: S, setup: (scope: S) => void): void;
}

// While diagnostics are on, the probe is a global, so that the ESM and CommonJS builds share it.
export const PROBE_KEY: unique symbol = /* @__PURE__ */ Symbol.for('belfry.probe');

/** The probe as last seen. Raises read this, since a global lookup would cost as much as the raise. */
export const hooks: { probe: Probe | undefined } = { probe: undefined };

export function findProbe(): Probe | undefined {
  return (hooks.probe = (globalThis as { [PROBE_KEY]?: Probe })[PROBE_KEY]);
}

const here: CallSite = (subscribe) => subscribe();

/** For a helper that subscribes on its caller's behalf. Call it straight from the public function. */
export function callSite(): CallSite {
  return findProbe()?.callSite() ?? here;
}
