import { guarded } from '../../errors/report.js';
import type { Binding } from '../binding.js';

/** Keeps a binding subscribed while any effect retains it. */
export class Retainer<T> {
  readonly #binding: Binding<T>;
  readonly #start: () => void;
  #count = 0;
  #shouldBridge: (() => boolean) | undefined;
  /** In a `'gap'`, no effect retains the binding, but it is still subscribed. */
  #state: 'stopped' | 'retained' | 'gap' = 'stopped';

  constructor(binding: Binding<T>, start: () => void) {
    this.#binding = binding;
    this.#start = start;
  }

  /** Returns the function that releases the binding. */
  retain(): () => void {
    const wasStopped = this.#state === 'stopped';
    this.#state = 'retained';
    this.#count++;
    try {
      if (wasStopped) this.#start();
    } catch (error) {
      // React throws here to end a render loop, and it never cleans up after an effect that throws.
      this.#count--;
      this.#stop();
      throw error;
    }
    return () => this.#release();
  }

  /**
   * Until the returned function is called, the subscription outlasts its last release by a microtask, if `when` returns
   * true. StrictMode ends effects and runs them again at once, and a second subscription would repeat a request.
   */
  bridgeGaps(when: () => boolean): () => void {
    this.#shouldBridge = when;
    return () => {
      this.#shouldBridge = undefined;
      this.#endGap();
    };
  }

  /** A value in a gap ends the subscription instead, so that the next one can start from the source's current value. */
  deliver(handler: (value: T) => unknown, value: T): unknown {
    return this.#state === 'gap' ? this.#stop() : handler(value);
  }

  #release(): void {
    if (--this.#count) return;
    if (!this.#shouldBridge?.()) return this.#stop();
    this.#state = 'gap';
    queueMicrotask(() => guarded(() => this.#endGap()));
  }

  #endGap(): void {
    if (this.#state === 'gap') this.#stop();
  }

  #stop(): void {
    this.#state = 'stopped';
    this.#binding.stop();
  }
}
