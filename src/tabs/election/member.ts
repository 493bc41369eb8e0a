/**
 * The part that a tab plays. It is `'idle'` until it has joined and knows the leader, and while its page is suspended.
 * It is `'alone'` where there are no Web Locks.
 */
export type TabRole = 'idle' | 'leader' | 'follower' | 'alone';

export interface Message {
  readonly type: string;
  /** Only a message about a stream has it. There can be thousands of those at once. */
  readonly key?: string;
}

/** What a tab can use during its term, which is its time as the leader. */
export interface LeaderContext<Update> {
  /** Aborts when the tab steps down. */
  readonly signal: AbortSignal;
  /** The ids of the tabs that had joined when the term began, including this one. */
  readonly tabs: readonly string[];
  /** Sends `update` to all tabs, including this one. Throws if it can't be cloned. */
  publish(update: Update): void;
  /** Calls `callback` when the tab with this id leaves or crashes, if the term still lasts. */
  onLeave(tab: string, callback: () => void): void;
}

/** What an election calls in one tab. The leader's tab also follows itself, like any other tab. */
export interface Member<Request, Update> {
  /** This tab has become the leader. Returns the handler for the requests of all tabs. */
  lead(context: LeaderContext<Update>): ((request: Request, tab: string) => void) | void;
  /** Asked of the leader. If it returns true, a tab that joins takes the lead, and doesn't follow this one. */
  hasGivenUp?(): boolean;
  /**
   * There is a new leader.
   * @param send Sends it a request, and throws if that can't be cloned.
   * @param replace Takes the lead from it, unless another tab is doing so. It is missing where the tab is alone.
   */
  follow?(send: (request: Request) => void, replace?: () => void): void;
  /** The leader has resigned, and won't handle any more requests. */
  resigned?(): void;
  /** This tab has left the election, and misses all updates until `follow` is called again. */
  left?(): void;
  receive?(update: Update): void;
  setRole?(role: TabRole): void;
}
