import type { Observable, Subscription } from 'rxjs';

/** Identifies the event that a stream comes from, by `owner` and `name` together. */
export interface Origin {
  readonly owner: object;
  readonly name?: string | number | symbol | undefined;
  readonly priority?: number | 'first';
  /** Only a stream from a server has this. It is the read-only property that `joined` returns for the stream. */
  readonly joined?: Observable<boolean> | undefined;
}

/**
 * The `owner` of events that a server raises has their `joined` under this key. The origin of an `EmitterEvent` has no
 * `joined`, so that an app without a socket doesn't download code for it.
 */
export const JOINED: unique symbol = /* @__PURE__ */ Symbol('joined');

export interface ProbedSubscription extends Subscription {
  /** The handler. The probe replaces it with a wrapper that counts its calls. */
  call?: ((value: never) => unknown) | undefined;
}

export interface ProbedScope {
  readonly disposed: boolean;
  /** The probe wraps this method, to learn when the scope has ended. */
  dispose(): void;
}

/** Calls `subscribe`. Diagnostics attribute its subscriptions to the user's line that obtained this function. */
export type CallSite = <R>(subscribe: () => R) => R;

/** The hooks through which `belfry/debug` observes the library. While diagnostics are off, there is no probe. */
export interface Probe {
  /**
   * Called for each new subscription, and must call `connect`. `observer` is what was passed to `subscribe`.
   *
   * Call it directly from the public `subscribe` method, because it finds the user's line by counting stack frames.
   */
  subscribe(subscription: ProbedSubscription, origin: Origin, observer: unknown, connect: () => void): void;
  /**
   * Called for each raise. Returns the function to call in place of `deliver`, now or when the raise leaves its queue.
   */
  raise(origin: Origin, value: unknown, deliver: () => void): () => void;
  callSite(): CallSite;
  /** Called for a subscription that will end with its component. The probe of an older release lacks this. */
  owned?(subscription: unknown): void;
  /** Must call `setup` with `scope`. The subscriptions that `setup` makes are expected to end with the scope. */
  setUp<S extends ProbedScope>(scope: S, setup: (scope: S) => void): void;
}

// While diagnostics are on, the probe is a global, so that the ESM and CommonJS builds share it.
export const PROBE_KEY: unique symbol = /* @__PURE__ */ Symbol.for('belfry.probe');

/** The probe that `findProbe` last found. Raises read this, because a global lookup would cost as much as the raise. */
export const hooks: { probe: Probe | undefined } = { probe: undefined };

export function findProbe(): Probe | undefined {
  return (hooks.probe = (globalThis as { [PROBE_KEY]?: Probe })[PROBE_KEY]);
}

const untracked: CallSite = (subscribe) => subscribe();

/** For a helper that subscribes on behalf of its caller. Call it directly from the public function. */
export function callSite(): CallSite {
  return findProbe()?.callSite() ?? untracked;
}
