import type { Observable } from 'rxjs';
import { guarded } from '../errors/report.js';
import { toRetryPolicy } from '../retry/backoff.js';
import { Sink } from '../stream/sink.js';
import type { LiveState } from './live-state.js';
import { Loader } from './loader.js';
import type { LiveValueOptions } from './options.js';
import { Replica, type Numbered, type Outcome } from './replica.js';

/** How long a value without data waits for the join before it loads anyway. */
const JOIN_WAIT = 1000;

/** Keeps a replica equal to the server's data: it follows the join, passes on the changes, and asks for loads. */
export class Synchronizer<Data, Change> {
  /**
   * - `'unjoined'`: changes may be missed, so those that do arrive are ignored.
   * - `'behind'`: changes are kept until a snapshot meets them.
   * - `'applying'`: the app's `apply` is running. It may cause a change, which is kept, or another phase.
   * - `'current'`: changes are applied as they arrive.
   */
  #phase: 'unjoined' | 'behind' | 'applying' | 'current' = 'unjoined';
  #failure: { error: unknown } | undefined;
  #subscription: Sink<Change> | undefined;
  readonly #replica: Replica<Data, Change>;
  readonly #loader: Loader<Numbered<Data>>;
  readonly #changes: Observable<Change>;
  readonly #joined: Observable<boolean>;
  readonly #canApply: boolean;
  readonly #onUpdate: () => void;

  /** @param onUpdate Called when `state` may have changed. It runs the app's code, so each method calls it last. */
  constructor(
    changes: Observable<Change>,
    joined: Observable<boolean>,
    options: LiveValueOptions<Data, Change>,
    onUpdate: () => void,
  ) {
    const replica = (this.#replica = new Replica(options));
    this.#changes = changes;
    this.#joined = joined;
    this.#canApply = !!options.apply;
    this.#onUpdate = onUpdate;
    this.#loader = new Loader(
      {
        load: async (context) => {
          replica.startLoad();
          return replica.read(await options.load(context));
        },
        loaded: (snapshot) => this.#restore(snapshot),
        failed: (error) => this.#fail(error),
      },
      toRetryPolicy(options.retry),
    );
  }

  get state(): LiveState<Data> {
    const { data } = this.#replica;
    const status = this.#failure ? 'error' : !data ? 'loading' : this.#phase === 'current' ? 'live' : 'stale';
    return { status, data: data?.value, error: this.#failure?.error } as LiveState<Data>;
  }

  start(): void {
    const error = (error: unknown): void => {
      this.stop();
      this.#fail(error);
    };
    const joins = new Sink<boolean>({ next: (isJoined) => this.#setJoined(isJoined), error });
    const complete = (): void => {
      joins.dispose();
      this.#setJoined(false);
    };
    const changes = (this.#subscription = new Sink<Change>({
      next: (change) => this.#receive(change),
      error,
      complete,
    }));
    changes.add(joins);
    if (!this.#replica.data) this.#loader.loadIn(JOIN_WAIT);
    // `changes` is subscribed first, because a join starts a load, and no change after its snapshot may be missed.
    this.#changes.subscribe(changes);
    if (!joins.closed) this.#joined.subscribe(joins);
  }

  stop(): void {
    this.#phase = 'unjoined';
    this.#failure = undefined;
    this.#subscription!.dispose();
    this.#loader.loadIn(Infinity);
  }

  reload(): void {
    this.#failure = undefined;
    if (this.#subscription!.closed) this.start();
    else {
      if (this.#phase !== 'unjoined') this.#phase = 'behind';
      this.#loader.loadIn(0);
    }
    this.#onUpdate();
  }

  #setJoined(isJoined: boolean): void {
    const wasJoined = this.#phase !== 'unjoined';
    if (!!isJoined === wasJoined) return;
    this.#phase = isJoined ? 'behind' : 'unjoined';
    this.#replica.interrupt();
    if (isJoined) this.#loader.loadSoon();
    this.#onUpdate();
  }

  #receive(change: Change): void {
    if (this.#phase === 'unjoined') return;
    const loader = this.#loader;
    let isKept = false;
    guarded(() => (isKept = this.#replica.keep(change)));
    if (!isKept) {
      this.#phase = 'behind';
      if (loader.state !== 'waiting') loader.loadSoon();
    } else if (this.#phase === 'current') {
      this.#advance(() => {
        if (!this.#replica.catchUp()) return 'blocked';
        loader.attempts = 0;
        return 'current';
      });
    } else if (this.#phase === 'applying') return;
    else if (!this.#canApply && loader.state === 'idle') loader.loadIn(0);
    this.#onUpdate();
  }

  #restore(snapshot: Numbered<Data>): void {
    this.#failure = undefined;
    this.#advance(() => this.#replica.restore(snapshot));
    this.#onUpdate();
  }

  /** Runs a step that applies changes, and loads again if the data is still behind, or if `apply` threw. */
  #advance(step: () => Outcome): void {
    if (this.#phase !== 'unjoined') this.#phase = 'applying';
    let outcome = 'lagging' as Outcome;
    guarded(() => (outcome = step()));
    if (this.#phase !== 'applying') return;
    this.#phase = outcome === 'current' ? outcome : 'behind';
    if (outcome === 'lagging') this.#loader.retry();
    if (outcome !== 'blocked') return;
    // Without `apply` every change causes a load, and one load at a time is the only limit.
    if (this.#canApply) this.#loader.loadSoon();
    else this.#loader.loadIn(0);
  }

  #fail(error: unknown): void {
    this.#failure = { error };
    this.#onUpdate();
  }
}
