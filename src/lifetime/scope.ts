import { checkFunction, checkOptions, checkSignal, hasMethods } from '../errors/arguments.js';
import { attemptAll, throwAll } from '../errors/attempt.js';
import { onAbort } from './abort.js';
import { DisposableObject } from './disposable.js';
import { ASYNC_DISPOSE } from './dispose-symbol.js';
import { BEGIN_DISPOSAL, endSubscriptions, type MemberVisitor } from './end-subscriptions.js';
import { announceEnd, callWhenEnded, ON_END, watchEnd } from './ending.js';
import { endingMethodOf, toFinalizer, type Teardown } from './teardown.js';

export interface ScopeOptions {
  /** Disposes the scope when it aborts. */
  signal?: AbortSignal | undefined;
}

/** @inline */
type AsyncTeardown = { [ASYNC_DISPOSE](): unknown };

/**
 * An entry in a scope's linked list. A removed link has its fields cleared, so that a member which still refers to the
 * link doesn't keep the scope in memory.
 */
interface Link {
  scope?: Scope | undefined;
  /** What was passed to `add`. */
  member?: unknown;
  /** The function that ends `member`. */
  finalize?: (() => unknown) | undefined;
  older?: Link | undefined;
  newer?: Link | undefined;
}

/**
 * Owns teardowns, such as subscriptions, and runs them all when it is disposed.
 *
 * @example
 * ```ts
 * import { Scope } from 'belfry';
 * import { interval } from 'rxjs';
 *
 * const scope = new Scope();
 * scope.add(interval(1000).subscribe(console.log));
 * scope.dispose();
 * ```
 */
export class Scope extends DisposableObject {
  #newest: Link | undefined;
  #size = 0;
  #disposed = false;
  /** A scope whose owner is in `disposeAsync` counts as disposed at once, but its teardowns start only at its turn. */
  #hasStartedTeardown = false;
  #controller: AbortController | undefined;
  /** Set while `disposeAsync` waits for a teardown. It resolves when all teardowns are done. */
  #disposal: Promise<void> | undefined;

  constructor(options?: ScopeOptions) {
    super();
    if (options === undefined) return;
    checkOptions(options, { signal: checkSignal });
    if (options.signal?.aborted) this.#disposed = true;
    // The function that `onAbort` returns removes the listener when the scope ends.
    else if (options.signal) this[ON_END](onAbort(options.signal, () => this.#disposed || this.dispose()));
  }

  /** How many teardowns the scope holds. */
  get size(): number {
    return this.#size;
  }

  /** Whether `dispose()` or `disposeAsync()` has been called, on this scope or on one that owns it. */
  get disposed(): boolean {
    return this.#disposed;
  }

  /** Aborts when the scope is cleared or disposed. After `clear()`, this is a fresh signal. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#disposed) this.#controller.abort();
    return this.#controller.signal;
  }

  /** Takes ownership of an object with `[Symbol.asyncDispose]`, and returns it. Only `disposeAsync()` waits for it. */
  add<T extends AsyncTeardown>(teardown: T): T;
  /**
   * Takes ownership of `teardown` and returns it. A disposed scope runs it at once.
   * A subscription, or any other Belfry object, is removed from the scope if it is disposed earlier.
   * For an object that ends in another way, use `adopt`.
   */
  // No value has the last type of the union. It is there for the compiler to print when the argument is wrong.
  add<T extends Teardown | { 'for anything else, use scope.adopt': never }>(teardown: T): T;
  add(teardown: object): object {
    const finalize = finalizerOf(teardown);
    if (this.#disposed) {
      finalize();
      return teardown;
    }
    const link: Link = { scope: this, member: teardown, finalize, older: this.#newest, newer: undefined };
    if (link.older) link.older.newer = link;
    this.#newest = link;
    this.#size++;
    watchEnd(teardown, Scope.#remover(link));
    return teardown;
  }

  /**
   * Takes ownership of any value, and returns it. `dispose(value)` is called in its turn among the scope's teardowns,
   * or at once if the scope is disposed.
   *
   * @example
   * ```ts
   * import { Scope } from 'belfry';
   *
   * const scope = new Scope();
   * scope.adopt(setInterval(console.log, 1000, 'tick'), clearInterval);
   * scope.adopt(new Worker('search.js'), (worker) => worker.terminate());
   * scope.dispose();
   * ```
   */
  adopt<T>(value: T, dispose: (value: T) => unknown): T {
    checkFunction(dispose, 'dispose');
    this.add(() => dispose(value));
    return value;
  }

  /** Returns a new scope that is disposed with this one. It can also be disposed earlier. */
  child(): Scope {
    return this.add(new Scope());
  }

  /**
   * Aborts `signal`, and runs all teardowns, the last added first. The scope stays usable.
   * If teardowns throw, the others still run. Then this throws the error, or an `AggregateError` for several.
   */
  clear(): void {
    const links = this.#links();
    const controller = this.#controller;
    if (!this.#disposed) this.#controller = undefined;
    controller?.abort();
    attemptAll(links, (link) => {
      const { finalize } = link;
      Scope.#unlink(link);
      finalize?.();
    });
  }

  /** Does what `clear()` does, and from now on runs whatever is added at once. It doesn't wait for async teardowns. */
  dispose(): void {
    if (this.#hasStartedTeardown) return;
    this.#disposed = this.#hasStartedTeardown = true;
    announceEnd(this);
    this.clear();
  }

  /**
   * Disposes the scope, and waits for its asynchronous teardowns.
   *
   * First, `signal` aborts and all subscriptions end, including those in child scopes, slots, maps and lifecycles.
   * So no handler is called during the wait. Then the other teardowns run one at a time, the last added first. Each is
   * awaited if it returns a promise or has `[Symbol.asyncDispose]`, as a child scope has.
   *
   * If teardowns throw or reject, the others still run. Then the promise rejects with the error, or with an
   * `AggregateError` for several. A later call waits for the first to finish, and doesn't reject. So a teardown that
   * has awaited something must not then await `disposeAsync()` of its own scope, as it would wait for itself.
   *
   * @example
   * ```ts
   * import { Scope } from 'belfry';
   *
   * const scope = new Scope();
   * scope.add(() => console.log('closed'));
   * scope.add(async () => console.log(await Promise.resolve('saved')));
   * await scope.disposeAsync();
   * // → saved
   * // → closed
   * ```
   */
  async disposeAsync(): Promise<void> {
    if (this.#hasStartedTeardown) return this.#disposal;
    this.#hasStartedTeardown = true;
    const disposal = new Promise<void>((resolve) => callWhenEnded(this, false, resolve));
    const errors = endSubscriptions(this);
    for (let link; (link = this.#newest);) {
      const { member, finalize } = link;
      Scope.#unlink(link);
      try {
        const result = isAsyncDisposable(member) ? member[ASYNC_DISPOSE]() : finalize!();
        if (!hasMethods(result, 'then')) continue;
        // This is set after the teardown has started, so that one which calls `disposeAsync` at once doesn't wait for itself.
        this.#disposal = disposal;
        await result;
      } catch (error) {
        errors.push(error);
      }
      this.#disposal = undefined;
    }
    // Until now the scope has stayed in its parent, so that the parent can wait for it too.
    announceEnd(this);
    throwAll(errors);
  }

  /** The same as `disposeAsync()`, for `await using`. */
  [ASYNC_DISPOSE](): Promise<void> {
    return this.disposeAsync();
  }

  /** @internal */
  [BEGIN_DISPOSAL](visit: MemberVisitor): AbortController | undefined {
    this.#disposed = true;
    // `visit` returns true if the member is the scope that started the disposal. Ownership is then circular, and the
    // member is unlinked so that the two scopes don't wait for each other.
    for (const link of this.#links()) if (visit(link.member)) Scope.#unlink(link);
    return this.#controller;
  }

  /**
   * Returns whether `finalize` was added to this scope.
   * @internal
   */
  holds(finalize: unknown): boolean {
    return this.#links().some((link) => link.finalize === finalize);
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#disposed, callback);
  }

  /** Returns the links, the newest first. */
  #links(): Link[] {
    const links: Link[] = [];
    for (let link = this.#newest; link; link = link.older) links.push(link);
    return links;
  }

  // A closure that was created inside `add` would keep the scope and the teardown alive too.
  static #remover(link: Link): () => void {
    return () => Scope.#unlink(link);
  }

  static #unlink(link: Link): void {
    const { scope, older, newer } = link;
    if (!scope) return;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else scope.#newest = older;
    scope.#size--;
    link.scope = link.member = link.finalize = link.older = link.newer = undefined;
  }
}

function finalizerOf(teardown: unknown): () => unknown {
  if (isAsyncDisposable(teardown) && !endingMethodOf(teardown)) return () => teardown[ASYNC_DISPOSE]();
  return toFinalizer(teardown, 'teardown', 'a function or a disposable (for anything else, use scope.adopt)');
}

function isAsyncDisposable(value: unknown): value is AsyncTeardown {
  return hasMethods(value, ASYNC_DISPOSE);
}
