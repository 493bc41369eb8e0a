import { guarded } from '../../errors/report.js';
import { toFinalizer } from '../../lifetime/teardown.js';
import { hasActivity } from './checks.js';

/** How long an object waits for its render to be committed, in ms. React doesn't announce that it has discarded one. */
const COMMIT_TIMEOUT = 8000;

/** The owners whose render hasn't been committed, oldest first, with their timers. */
const uncommitted = new Map<Owner<unknown>, ReturnType<typeof setTimeout>>();
let ownerCount = 0;

/** Holds the object of a `useDisposable`. It disposes the object once both effects have ended, or if they never start. */
export class Owner<T> {
  readonly object: T;
  disposed = false;
  readonly #order = ownerCount++;
  readonly #finalize: (() => void) | undefined;
  #mounted = false;
  #shown = false;

  constructor(object: T) {
    this.object = object;
    if (object == null) return;
    this.#finalize = toFinalizer(object, 'The result of create');
    const timer = setTimeout(() => guarded(() => this.#dispose()), COMMIT_TIMEOUT);
    // No render is committed on a server, where the timer must not keep the process running.
    (timer as { unref?(): void }).unref?.();
    uncommitted.set(this, timer);
  }

  mount(): () => void {
    this.#stopWaiting();
    this.#mounted = true;
    return () => {
      this.#mounted = false;
      // Disposal is deferred, because a subscriber might set state, which React forbids in an insertion effect.
      if (!this.#shown) this.#endLater(() => this.#mounted);
    };
  }

  show(): () => void {
    this.#shown = true;
    return () => {
      this.#shown = false;
      if (!this.#mounted) this.#end();
      // Before `Activity`, React left an insertion effect running when it unmounted a component behind a fallback.
      else if (!hasActivity()) this.#endLater(() => this.#shown);
    };
  }

  #endLater(isBack: () => boolean): void {
    queueMicrotask(() => guarded(() => isBack() || this.#end()));
  }

  /** The objects of earlier attempts at this render end too, so that none outlasts a logout while its timer runs. */
  #end(): void {
    for (const owner of uncommitted.keys()) {
      if (owner.#order > this.#order) break;
      guarded(() => owner.#dispose());
    }
    this.#dispose();
  }

  #dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.#stopWaiting();
    this.#finalize?.();
  }

  #stopWaiting(): void {
    clearTimeout(uncommitted.get(this));
    uncommitted.delete(this);
  }
}
