import { hasMethods } from '../../errors/arguments.js';
import { guarded } from '../../errors/report.js';
import { endingMethodOf } from '../../lifetime/teardown.js';
import { HAS_GIVEN_UP } from '../../retry/given-up.js';
import { after } from '../../zone/zone.js';
import type { LeaderContext } from '../election/member.js';
import type { Definition } from './definition.js';
import { LeaderCalls } from './leader-calls.js';
import { LeaderStreams } from './leader-streams.js';
import type { Request, Update } from './messages.js';

/** How long a new leader waits for the next tab to send its subscriptions, in ms. */
const READY_TIMEOUT = 300;

/** The leader's side of `shareAcrossTabs`, for one term: it owns the source, and serves the requests of all tabs. */
export class Leader {
  readonly #context: LeaderContext<Update>;
  readonly #definition: Definition;
  readonly #onOpenError: (error: unknown) => void;
  readonly #streams: LeaderStreams;
  readonly #calls: LeaderCalls;
  readonly #tabs = new Set<string>();
  /** The tabs that haven't sent their subscriptions yet. Any of them may have the latest value to resume after. */
  readonly #awaited: Set<string>;
  #cancelTimeout: (() => void) | undefined;
  #state: 'closed' | 'opening' | { source: unknown } | { error: unknown } = 'closed';

  constructor(context: LeaderContext<Update>, definition: Definition, onOpenError: (error: unknown) => void) {
    this.#context = context;
    this.#definition = definition;
    this.#onOpenError = onOpenError;
    this.#streams = new LeaderStreams(context, definition.streams);
    this.#calls = new LeaderCalls(context, definition.calls);
    this.#awaited = new Set(context.tabs);
    for (const tab of context.tabs) this.#watch(tab);

    this.#restartTimeout();
    context.signal.addEventListener('abort', () => {
      this.#cancelTimeout?.();
      // The streams end first, or disposing of the source would complete them in every tab.
      this.#streams.dispose();
      this.#calls.dispose();
      if (typeof this.#state === 'object' && 'source' in this.#state) disposeOf(this.#state.source);
    });
    this.#open();
  }

  /** Whether `open` has failed, or the source is a socket or hub that has stopped retrying. */
  get hasGivenUp(): boolean {
    const state = this.#state;
    if (typeof state === 'string') return state === 'closed';
    return 'error' in state || !!(state.source as { [HAS_GIVEN_UP]?: boolean } | undefined)?.[HAS_GIVEN_UP];
  }

  handle(request: Request, tab: string): void {
    this.#watch(tab);
    if (request.type === 'subscribe') this.#streams.subscribe(request, tab);
    else if (request.type === 'unsubscribe') this.#streams.unsubscribe(request.key, tab);
    else if (request.type === 'call') this.#calls.add(request, tab);
    else if (request.type === 'cancel') this.#calls.cancel(request.id);
    else if (this.#awaited.delete(tab)) this.#restartTimeout();
    this.#serve();
  }

  /** Once the streams have started, each subscription needs a confirmation of its own, which every tab receives. */
  #restartTimeout(): void {
    this.#cancelTimeout?.();
    this.#cancelTimeout = after(READY_TIMEOUT, () => {
      this.#awaited.clear();
      this.#serve();
    });
  }

  #watch(tab: string): void {
    if (this.#tabs.has(tab)) return;
    this.#tabs.add(tab);
    this.#context.onLeave(tab, () => {
      this.#tabs.delete(tab);
      this.#awaited.delete(tab);
      this.#streams.removeTab(tab);
      this.#calls.removeTab(tab);
      this.#serve();
    });
  }

  #open(): void {
    const opened = (source: unknown): void => {
      if (this.#context.signal.aborted) return disposeOf(source);
      this.#state = { source };
      this.#serve();
    };
    const failed = (error: unknown): void => {
      this.#state = { error };
      this.#onOpenError(error);
      this.#serve();
    };
    this.#state = 'opening';
    try {
      const { open } = this.#definition;
      const result = open();
      if (hasMethods(result, 'then')) (result as PromiseLike<unknown>).then(opened, failed);
      else opened(result);
    } catch (error) {
      failed(error);
    }
  }

  /** Starts the streams and calls that are waiting. If `open` has failed they fail too, and the next one opens again. */
  #serve(): void {
    const state = this.#state;
    if (this.#awaited.size || state === 'opening' || this.#context.signal.aborted) return;
    if (state === 'closed') {
      if (this.#streams.hasWaiting || this.#calls.hasWaiting) this.#open();
      return;
    }
    if ('error' in state) this.#state = 'closed';
    const getSource = (): unknown => {
      if ('error' in state) throw state.error;
      return state.source;
    };
    // Streams start first, since a call may make them emit.
    this.#streams.startWaiting(getSource);
    this.#calls.startWaiting(getSource);
  }
}

/** Accepts the platform's connections too, such as a `WebSocket`, which have only `close`. */
function disposeOf(source: unknown): void {
  const method = endingMethodOf(source) ?? 'close';
  if (hasMethods(source, method)) guarded(() => (source as Record<PropertyKey, () => unknown>)[method]!());
}
