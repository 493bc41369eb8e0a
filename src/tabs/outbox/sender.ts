import { report } from '../../errors/report.js';
import { backoff, type RetryPolicy } from '../../retry/backoff.js';
import { wakings } from '../../retry/wake.js';
import { after } from '../../zone/zone.js';
import { Sink } from '../../stream/sink.js';
import type { OutboxEntry } from './outbox-entry.js';
import type { Store } from './store.js';

export interface SenderOptions<Item, Result> {
  readonly send: (item: Item, context: { id: string; signal: AbortSignal }) => Result | PromiseLike<Result>;
  readonly policy: RetryPolicy<unknown>;
  readonly onSent: (entry: OutboxEntry<Item>, result: Result) => void;
}

type Outcome<Result> = { readonly result: Result } | { readonly error: unknown };

/** Sends the stored items one by one, in the tab that leads, until `signal` aborts. */
export class Sender<Item, Result> {
  readonly #store: Store<Item>;
  readonly #options: SenderOptions<Item, Result>;
  readonly #signal: AbortSignal;
  #wake: (() => void) | undefined;

  constructor(store: Store<Item>, options: SenderOptions<Item, Result>, signal: AbortSignal) {
    this.#store = store;
    this.#options = options;
    this.#signal = signal;
    signal.addEventListener('abort', () => this.recheck());
  }

  /** Makes the sender check whether what it waits for has happened. */
  recheck(): void {
    this.#wake?.();
  }

  async run(): Promise<void> {
    let storageFailures = 0;
    while (!this.#signal.aborted) {
      try {
        const entry = await this.#store.next();
        if (entry && !this.#signal.aborted) await this.#deliver(entry);
        await this.#until(() => this.#store.entries.next);
        storageFailures = 0;
      } catch (error) {
        if (!storageFailures) report(error);
        // The `retry` option is for `send`, and may allow delays that would make this a busy loop.
        await this.#pause(backoff(storageFailures++, { minDelay: 500, maxDelay: 30_000 }), () => false);
      }
    }
  }

  async #deliver(entry: OutboxEntry<Item>): Promise<void> {
    const store = this.#store;
    const { id } = entry;
    const outcome = await this.#attempt(entry);
    if (!outcome) return;
    if ('result' in outcome) {
      if (await store.remove(id)) this.#options.onSent(entry, outcome.result);
      return;
    }

    const attempts = (store.entries.get(id)?.attempts ?? 0) + 1;
    const failed = !this.#shouldRetry(outcome.error, attempts);
    // `retry.when` may have disposed the outbox, and a write would then open the database again.
    if (this.#signal.aborted) return;
    const recording = store.setAttempts(id, attempts, failed);
    if (failed) return void (await recording);
    // The pause starts before the attempt is recorded, so that it doesn't miss the browser coming online meanwhile.
    let recorded = false;
    const isOutdated = (): boolean => store.entries.next?.id !== id || store.entries.next.attempts !== attempts;
    await Promise.all([
      this.#pause(backoff(attempts - 1, this.#options.policy), () => recorded && isOutdated()),
      recording.finally(() => {
        recorded = true;
        this.recheck();
      }),
    ]);
  }

  /** Calls `send`. Resolves to nothing if the item is removed or this tab steps down first. */
  async #attempt({ id, item }: OutboxEntry<Item>): Promise<Outcome<Result> | undefined> {
    const { send } = this.#options;
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    let outcome: Outcome<Result> | undefined;
    this.#signal.addEventListener('abort', abort);
    // `send` gets a copy, so that it can't change what `items` shows or what the next attempt sends.
    void new Promise<Result>((resolve) => resolve(send(structuredClone(item), { id, signal: controller.signal })))
      .then(
        (result) => (outcome = { result }),
        (error: unknown) => (outcome = { error }),
      )
      .then(() => this.recheck());
    await this.#until(() => outcome ?? !this.#store.entries.get(id));
    this.#signal.removeEventListener('abort', abort);
    if (!outcome) abort();
    // A rejection that the abort has caused is no failed attempt.
    return controller.signal.aborted ? undefined : outcome;
  }

  #shouldRetry(error: unknown, attempts: number): boolean {
    const { when, maxAttempts } = this.#options.policy;
    try {
      if (!when(error)) return false;
    } catch (thrown) {
      report(thrown);
    }
    return attempts < maxAttempts;
  }

  /** Waits for `ms`, or until the browser comes online or `isOver` returns true. */
  async #pause(ms: number, isOver: () => boolean): Promise<void> {
    let isDue = false;
    const end = (): void => {
      isDue = true;
      this.recheck();
    };
    const sink = new Sink({ next: end });
    sink.add(after(ms, end));
    wakings().subscribe(sink);
    await this.#until(() => isDue || isOver());
    sink.dispose();
  }

  async #until(condition: () => unknown): Promise<void> {
    while (!this.#signal.aborted && !condition()) await new Promise<void>((resolve) => (this.#wake = resolve));
  }
}
