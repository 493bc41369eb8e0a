import { checkString } from '../../errors/arguments.js';
import { attemptAll } from '../../errors/attempt.js';
import { ON_END } from '../../lifetime/ending.js';
import { Scope, type ScopeOptions } from '../../lifetime/scope.js';
import { captureZone } from '../../zone/zone.js';
import { Logouts } from './logouts.js';

/** The shared scopes of this page that haven't been disposed. */
const active = /* @__PURE__ */ new Set<SharedScope>();

/**
 * A `Scope` for one login, which any tab can end for all tabs. Add to it whatever acts for the user, such as a shared
 * connection and an outbox. `dispose()` ends it in this tab alone.
 *
 * On a server it is a plain scope, and scopes of one name don't affect each other.
 *
 * @example
 * ```ts
 * import { SharedScope } from 'belfry/tabs';
 *
 * const login = new SharedScope('login');
 * login.add(() => console.log('Logged out'));
 * login.disposeEverywhere(); // → Logged out
 * ```
 */
export class SharedScope extends Scope {
  readonly #name: string;
  /** Missing on a server, where one user's request must not end the scope of another's. */
  readonly #logouts: Logouts | undefined;
  #isLoggingOut = false;

  /** @param name Scopes of the same name, in all tabs of the origin, end together. */
  constructor(name: string, options?: ScopeOptions) {
    checkString(name, 'name');
    super(options);
    this.#name = name;
    if (!globalThis.location) return;
    this.#logouts = new Logouts(name);
    if (this.disposed) return;

    const lifetime = new AbortController();
    const inZone = captureZone();
    active.add(this);
    // A teardown would be run by `clear()`, after which the scope must still be shared.
    this[ON_END](() => {
      active.delete(this);
      lifetime.abort();
    });
    this.#logouts.watch(lifetime.signal, () => inZone(() => this.#logOut()));
  }

  /**
   * Disposes this scope now, and each scope of its name that exists now in any tab. A tab that is frozen or in the
   * back-forward cache disposes its scope before it runs again. A scope that is created later is unaffected.
   */
  disposeEverywhere(): void {
    // A teardown may call the app's logout function. Announcing that again would end the next login in other tabs.
    if (this.#isLoggingOut) return;
    // The other tabs are told first, or one of them would take over the connection that this tab is about to close.
    this.#logouts?.announce();
    const others = [...active].filter((scope) => scope !== this && scope.#name === this.#name);
    attemptAll([this, ...others], (scope) => scope.#logOut());
  }

  #logOut(): void {
    this.#isLoggingOut = true;
    try {
      this.dispose();
    } finally {
      this.#isLoggingOut = false;
    }
  }
}
