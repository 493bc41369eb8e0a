import { Subject, type ObservedValueOf } from 'rxjs';
import { checkOptions, checkSignal, checkString, checkTimeout } from '../../errors/arguments.js';
import { report } from '../../errors/report.js';
import { DisposableObject } from '../../lifetime/disposable.js';
import { announceEnd, callWhenEnded, ON_END } from '../../lifetime/ending.js';
import { captureZone } from '../../zone/zone.js';
import type { ReadonlyProperty } from '../../state/readonly-property.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { DEFAULT_TAKE_OVER_AFTER, join } from '../election/join.js';
import type { Member, TabRole } from '../election/member.js';
import { TabsError } from '../tabs-error.js';
import { asProperty } from './as-property.js';
import { checkDefinition, type CallFunctions, type Definition, type StreamFunctions } from './definition.js';
import { FollowerCalls, type CallOptions } from './follower-calls.js';
import { FollowerStreams } from './follower-streams.js';
import { Leader } from './leader.js';
import type { Request, Update } from './messages.js';

/** What `shareAcrossTabs` returns: one tab's access to the source that the leading tab holds. */
export interface SharedSource<Streams, Calls> extends DisposableObject {
  /** Has a method for each function in `streams`. It takes the arguments after the context, and returns a stream. */
  readonly streams: {
    readonly [Name in keyof Streams]: Streams[Name] extends (context: never, ...args: infer Args) => infer Values
      ? (...args: Args) => EventStream<ObservedValueOf<Values>>
      : never;
  };
  /** Has a method for each function in `calls`. It runs that function in the leader, and resolves to its result. */
  readonly calls: {
    readonly [Name in keyof Calls]: Calls[Name] extends (context: never, ...args: infer Args) => infer Result
      ? (...args: Args) => Promise<Awaited<Result>>
      : never;
  };
  /**
   * Returns `calls` that can be cancelled. A cancelled call rejects at once. If it is still waiting it never runs, and
   * otherwise the `signal` of its function aborts in the leader.
   */
  with(options: CallOptions): Pick<SharedSource<Streams, Calls>, 'calls'>;
  /** This tab's part in the election. Subscribing to it doesn't make the tab join. */
  readonly role: ReadonlyProperty<TabRole>;
  /** Emits a `gap` error when this tab has missed values. It also emits any error of `open` while this tab leads. */
  readonly errors: EventStream<Error & { readonly code?: unknown }>;
  /** Leaves the election, completes this tab's streams and rejects its pending calls. Other tabs go on. */
  dispose(): void;
}

/**
 * Shares one source, such as a socket, between all tabs of an origin. One tab, the leader, opens the source and runs
 * the functions of `streams` and `calls` for all tabs. When it closes, freezes or hangs, another tab takes over.
 *
 * A tab joins when it first subscribes to a stream or makes a call. Arguments, values and results are copied by
 * structured clone.
 *
 * @param name Tabs that use the same name share one source. Include the user's id if the source belongs to a user.
 *
 * @example
 * ```ts
 * import { fromServerEvents } from 'belfry/socket';
 * import { shareAcrossTabs } from 'belfry/tabs';
 *
 * const news = shareAcrossTabs('news', {
 *   open: () => fromServerEvents('/news'),
 *   streams: { headlines: ({ source }) => source },
 * });
 * news.streams.headlines().subscribe(console.log);
 * ```
 */
export function shareAcrossTabs<Source, Streams = Record<never, never>, Calls = Record<never, never>>(
  name: string,
  definition: {
    /** Creates the source, in the leader alone. The result is disposed when that tab steps down. */
    open: () => Source;
    /** Subscribers that pass equal arguments share one run of a function, in the leader. A new leader runs it again. */
    streams?: (Streams & StreamFunctions<Awaited<Source>>) | undefined;
    /** Each function runs in the leader, at most once for each call. */
    calls?: (Calls & CallFunctions<Awaited<Source>>) | undefined;
    /** How long the leader may hang before this tab replaces it, in ms. Default: 5,000. */
    takeOverAfter?: number | undefined;
  },
): SharedSource<Streams, Calls> {
  checkString(name, 'name');
  checkDefinition(definition);
  const { open, streams, calls, takeOverAfter = DEFAULT_TAKE_OVER_AFTER } = definition;
  const copy = { open, streams: { ...streams }, calls: { ...calls } } as Definition;
  return new SharedTab(name, copy, takeOverAfter) as unknown as SharedSource<Streams, Calls>;
}

class SharedTab extends DisposableObject {
  readonly #lifetime = new AbortController();
  readonly #inZone = captureZone();
  #role: TabRole = 'idle';
  readonly #roleUpdates = new Subject<void>();
  readonly #errors = new Subject<unknown>();
  readonly #followerCalls = new FollowerCalls();
  readonly #followerStreams = new FollowerStreams(
    () => this.#joinOnce(),
    (gap) => (this.#errors.observed ? this.#emitError(gap) : report(gap)),
  );
  /** Cleared once it has been called. */
  #join: (() => void) | undefined;

  readonly streams: object;
  readonly calls: object;
  readonly with: (options: CallOptions) => { calls: object };
  readonly role = asProperty(() => this.#role, this.#roleUpdates, this.#roleUpdates, 'shareAcrossTabs.role');
  readonly errors = toStream(this.#errors, { owner: this.#errors, name: 'shareAcrossTabs.errors' });

  constructor(name: string, definition: Definition, takeOverAfter: number) {
    super();
    this.streams = bindAll(definition.streams, (stream, args) => this.#followerStreams.stream(stream, args));
    this.with = (options) => {
      checkOptions(options, { signal: checkSignal, timeout: checkTimeout });
      const copy = { ...options };
      return { calls: bindAll(definition.calls, (call, args) => this.#call(call, args, copy)) };
    };
    this.calls = this.with({}).calls;
    this.#join = () => join(`share/${name}`, takeOverAfter, this.#createMember(definition), this.#lifetime.signal);
  }

  // This is an arrow function so that it works after destructuring, like the other members.
  readonly dispose = (): void => {
    if (this.#lifetime.signal.aborted) return;
    this.#join = undefined;
    this.#followerCalls.rejectAll(disposedError);
    this.#lifetime.abort();
    this.#followerStreams.dispose();
    this.#setRole('idle');
    this.#roleUpdates.complete();
    this.#errors.complete();
    announceEnd(this);
  };

  [ON_END](callback: () => void): void {
    callWhenEnded(this, this.#lifetime.signal.aborted, callback);
  }

  async #call(name: string, args: unknown[], options: CallOptions): Promise<unknown> {
    if (this.#lifetime.signal.aborted) throw disposedError(name);
    const result = this.#followerCalls.call(name, args, options);
    this.#joinOnce();
    return result;
  }

  #joinOnce(): void {
    const pending = this.#join;
    this.#join = undefined;
    pending?.();
  }

  #setRole(role: TabRole): void {
    if (role === this.#role) return;
    this.#role = role;
    this.#inZone(() => this.#roleUpdates.next());
  }

  #emitError(error: unknown): void {
    this.#inZone(() => this.#errors.next(error));
  }

  #createMember(definition: Definition): Member<Request, Update> {
    let leader: Leader;
    return {
      lead: (term) => {
        leader = new Leader(term, definition, (error) => this.#emitError(error));
        return (request, tab) => leader.handle(request, tab);
      },
      hasGivenUp: () => leader.hasGivenUp,
      follow: (send, replace) => {
        this.#followerStreams.follow(send, replace);
        this.#followerCalls.follow(send);
        send({ type: 'ready' });
      },
      resigned: () => {
        this.#followerCalls.resigned();
        this.#followerStreams.leaderLost();
      },
      left: () => {
        this.#followerCalls.leaderLost();
        this.#followerStreams.left();
      },
      receive: (update) =>
        update.type === 'result' ? this.#followerCalls.settle(update) : this.#followerStreams.receive(update),
      setRole: (role) => this.#setRole(role),
    };
  }
}

function bindAll(functions: object, run: (name: string, args: unknown[]) => unknown): object {
  return Object.fromEntries(Object.keys(functions).map((name) => [name, (...args: unknown[]) => run(name, args)]));
}

function disposedError(name: string): TabsError {
  return new TabsError('closed', `The shared source was disposed before '${name}' returned`);
}
