// React renders each change of an external store in a microtask. In a burst of messages, that is one render for each,
// and other updates never get their turn. If an effect sets state, React takes 50 such renders for an endless loop.
// So after a streak of renders without a pause, further ones are batched until the burst is over.

/** The number of renders in a row after which batching starts. */
const MAX_STREAK = 20;
/** A pause of this many ms ends a streak. */
const PAUSE = 8;
/** How long a batch collects changes, in ms: about one frame. */
const BATCH_TIME = 16;

/** There is one queue for all hooks, because React counts the renders of a whole root. */
class RenderQueue {
  readonly #waiting = new Set<() => void>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #streak = 0;
  #lastBusyAt = 0;
  #awaitsCommit = false;

  /** Calls `render` now, or with the next batch. */
  request(render: () => void): void {
    if (isUrgent() || (!this.#waiting.size && performance.now() - this.#lastBusyAt > PAUSE)) this.#streak = 0;
    this.#lastBusyAt = performance.now();
    if (this.#streak < MAX_STREAK) {
      if (!this.#awaitsCommit) queueMicrotask(this.#countRender);
      this.#awaitsCommit = true;
      this.flush();
      render();
    } else {
      if (!this.#waiting.size) this.#timer = setTimeout(() => this.flush(), BATCH_TIME);
      this.#waiting.add(render);
    }
  }

  has(render: () => void): boolean {
    return this.#waiting.has(render);
  }

  cancel(render: () => void): void {
    if (this.#waiting.delete(render) && !this.#waiting.size) clearTimeout(this.#timer);
  }

  flush(): void {
    if (!this.#waiting.size) return;
    clearTimeout(this.#timer);
    const renders = [...this.#waiting];
    this.#waiting.clear();
    for (const render of renders) render();
  }

  /** Must be called after each commit, so that the time spent rendering isn't taken for a pause. */
  committed(): void {
    this.#awaitsCommit = false;
    this.#lastBusyAt = performance.now();
  }

  /** This runs just before React's own microtask. A render that `flushSync` has committed by then doesn't count. */
  readonly #countRender = (): void => {
    if (!this.#awaitsCommit) return;
    this.#awaitsCommit = false;
    this.#streak++;
    // React follows each commit with another microtask, which renders whatever has been requested meanwhile.
    queueMicrotask(this.#countRender);
  };
}

/**
 * A test expects the result when `act` returns, and a controlled input loses keystrokes if its render is delayed. The
 * events of user input bubble, and those of sockets and channels don't.
 */
function isUrgent(): boolean {
  const { event, IS_REACT_ACT_ENVIRONMENT } = globalThis as { event?: Event; IS_REACT_ACT_ENVIRONMENT?: boolean };
  return !!IS_REACT_ACT_ENVIRONMENT || !!event?.bubbles;
}

export const renderQueue: RenderQueue = /* @__PURE__ */ new RenderQueue();
