import { checkOptions, checkSignal } from '../errors/arguments.js';
import { attemptAll } from '../errors/attempt.js';
import { onAbort } from './abort.js';
import { DisposableObject } from './disposable.js';
import { announceEnd, awaitEnd, ON_END, type Ending } from './ending.js';
import { isSubscription, toFinalizer, type Teardown } from './teardown.js';

export interface ScopeOptions {
  /** Disposes the scope when it aborts. */
  signal?: AbortSignal | undefined;
}

/** A place in a scope. Unlinked, it holds nothing, so a member that outlives its place keeps nothing alive. */
interface Link {
  scope?: Scope | undefined;
  finalize?: (() => void) | undefined;
  older?: Link | undefined;
  newer?: Link | undefined;
}

/**
 * Owns teardowns and ends them together.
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
  #controller: AbortController | undefined;

  constructor(options?: ScopeOptions) {
    super();
    if (options === undefined) return;
    checkOptions(options, { signal: checkSignal });
    if (options.signal?.aborted) this.#disposed = true;
    else if (options.signal) this[ON_END](onAbort(options.signal, () => this.dispose()));
  }

  /** How many teardowns the scope holds. */
  get size(): number {
    return this.#size;
  }

  get disposed(): boolean {
    return this.#disposed;
  }

  /** Aborts when the scope is cleared or disposed. After `clear()`, this is a fresh signal. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#disposed) this.#controller.abort();
    return this.#controller.signal;
  }

  /**
   * Takes ownership of `teardown` and returns it. A disposed scope tears it down at once.
   * A subscription, or anything else of Belfry's, that ends by itself leaves this scope.
   */
  add<T extends Teardown>(teardown: T): T {
    const finalize = toFinalizer(teardown, 'teardown');
    if (this.#disposed) {
      finalize();
      return teardown;
    }
    const link: Link = { scope: this, finalize, older: this.#newest, newer: undefined };
    if (link.older) link.older.newer = link;
    this.#newest = link;
    this.#size++;
    if (isSubscription(teardown)) teardown.add(Scope.#leaver(link));
    else (teardown as Partial<Ending>)[ON_END]?.(Scope.#leaver(link));
    return teardown;
  }

  /** A new scope that ends with this one, or earlier by itself. */
  child(): Scope {
    return this.add(new Scope());
  }

  /**
   * Aborts `signal`, tears everything down, last in first out, and stays usable.
   * All teardowns run even if some throw; then it throws the error, or an `AggregateError` for several.
   */
  clear(): void {
    const links: Link[] = [];
    for (let link = this.#newest; link; link = link.older) links.push(link);
    const controller = this.#controller;
    if (!this.#disposed) this.#controller = undefined;
    controller?.abort();
    attemptAll(links, (link) => {
      const { finalize } = link;
      Scope.#unlink(link);
      finalize?.();
    });
  }

  /** Like `clear()`, for good. */
  dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    announceEnd(this);
    this.clear();
  }

  /**
   * Whether this very function was added.
   * @internal
   */
  holds(finalize: unknown): boolean {
    let link = this.#newest;
    while (link && link.finalize !== finalize) link = link.older;
    return !!link;
  }

  /** @internal */
  [ON_END](callback: () => void): void {
    awaitEnd(this, this.#disposed, callback);
  }

  // Made apart from `add`, so that the closure holds the link alone.
  static #leaver(link: Link): () => void {
    return () => Scope.#unlink(link);
  }

  static #unlink(link: Link): void {
    const { scope, older, newer } = link;
    if (!scope) return;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else scope.#newest = older;
    scope.#size--;
    link.scope = link.finalize = link.older = link.newer = undefined;
  }
}
