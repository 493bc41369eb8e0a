import { from, type Observable } from 'rxjs';
import { guarded } from '../../errors/report.js';
import { findJoined } from '../../live/joined.js';
import { hasValue } from '../../state/value-source.js';
import { Sink } from '../../stream/sink.js';
import { notCloneable } from '../clone.js';
import type { LeaderContext } from '../election/member.js';
import { randomId } from '../random-id.js';
import { findFunction, type StreamFunctions } from './definition.js';
import { pack, toFailure, type Failure, type Subscribe, type Subscribed, type Update } from './messages.js';

/** One stream with one list of arguments, which runs once for all tabs. */
interface Run {
  readonly key: string;
  /** The request of each subscribed tab. */
  readonly requests: Map<string, Subscribe>;
  /** Set once the run has started. It returns what a tab that subscribes now needs to know. */
  describe?: () => Omit<Subscribed, 'type' | 'key' | 'ids'>;
  sink?: Sink<unknown>;
}

/** Runs the streams that any tab subscribes to, in the leader. */
export class LeaderStreams {
  readonly #context: LeaderContext<Update>;
  readonly #functions: StreamFunctions<unknown>;
  readonly #runs = new Map<string, Run>();
  readonly #waiting = new Set<Run>();

  constructor(context: LeaderContext<Update>, functions: StreamFunctions<unknown>) {
    this.#context = context;
    this.#functions = functions;
  }

  get hasWaiting(): boolean {
    return this.#waiting.size > 0;
  }

  subscribe(request: Subscribe, tab: string): void {
    const { key, id } = request;
    const run: Run = this.#runs.get(key) ?? { key, requests: new Map() };
    this.#runs.set(key, run);
    run.requests.set(tab, request);
    if (run.describe) this.#confirm(run, [id]);
    else this.#waiting.add(run);
  }

  unsubscribe(key: string, tab: string): void {
    const run = this.#runs.get(key);
    if (run?.requests.delete(tab) && !run.requests.size) this.#stop(run);
  }

  removeTab(tab: string): void {
    for (const key of this.#runs.keys()) this.unsubscribe(key, tab);
  }

  startWaiting(getSource: () => unknown): void {
    for (const run of this.#waiting) {
      this.#waiting.delete(run);
      try {
        this.#start(run, getSource);
      } catch (error) {
        this.#end(run, toFailure(error));
      }
    }
  }

  dispose(): void {
    for (const run of this.#runs.values()) this.#stop(run);
  }

  #start(run: Run, getSource: () => unknown): void {
    const { name, args, position, last, suspended } = [...run.requests.values()].reduce(furthest);
    const create = findFunction(this.#functions, name, 'stream');
    let resumes = false;
    const context = {
      source: getSource(),
      get last(): unknown {
        resumes = true;
        return last;
      },
    };
    const values: Observable<unknown> = from(create(context, ...args));
    if (this.#context.signal.aborted) return;

    // The stream hasn't been running while its only subscribers were suspended. Values were missed in that time,
    // unless the stream's function resumes from `last`.
    const continues = position && (!suspended || (resumes && position.count > 0));
    const series = continues ? position.series : randomId();
    let count = continues ? position.count : 0;
    const isProperty = hasValue(values);
    let current: Subscribed['current'];
    let latest = last;
    const joinedProperty = findJoined(values);
    let joined = joinedProperty?.value ?? true;
    run.describe = () => ({
      position: { series, count },
      resumes,
      isProperty,
      joined,
      current,
      last: resumes ? latest : undefined,
    });
    this.#confirm(run, idsOf(run));

    run.sink = new Sink({
      next: (value) => {
        latest = value;
        const packed = pack(value);
        if (isProperty) current = packed;
        this.#publish(run, name, { type: 'next', key: run.key, count: ++count, ...packed });
      },
      error: (error) => this.#end(run, toFailure(error)),
      complete: () => this.#end(run),
    });
    // Without Web Locks the confirmation is delivered at once, and a subscriber may have ended the run.
    if (this.#runs.get(run.key) !== run) return;
    const onJoined = new Sink<boolean>({
      next: (value) => {
        if (value === joined) return;
        joined = value;
        this.#confirm(run, []);
      },
    });
    run.sink.add(onJoined);
    joinedProperty?.subscribe(onJoined);
    values.subscribe(run.sink);
  }

  #confirm(run: Run, ids: string[]): void {
    this.#publish(run, run.key, { type: 'subscribed', key: run.key, ids, ...run.describe!() });
  }

  #publish(run: Run, name: string, update: Update): void {
    try {
      this.#context.publish(update);
    } catch (cause) {
      this.#end(run, toFailure(notCloneable(`A value of '${name}'`, cause)));
    }
  }

  #end(run: Run, failure?: Failure): void {
    if (this.#runs.get(run.key) !== run) return;
    this.#stop(run);
    this.#context.publish({ type: 'end', key: run.key, ids: idsOf(run), failure });
  }

  #stop(run: Run): void {
    this.#runs.delete(run.key);
    this.#waiting.delete(run);
    guarded(() => run.sink?.dispose());
  }
}

function idsOf(run: Run): string[] {
  return Array.from(run.requests.values(), ({ id }) => id);
}

/** The request to resume from. A tab that stayed awake goes before one that was suspended, and a new one comes last. */
function furthest(a: Subscribe, b: Subscribe): Subscribe {
  if (!a.position || !b.position) return a.position ? a : b;
  if (a.suspended !== b.suspended) return a.suspended ? b : a;
  return a.position.count < b.position.count ? b : a;
}
