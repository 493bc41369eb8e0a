import { randomId } from '../random-id.js';
import { Channel, FORMAT } from './channel.js';
import { holdLock, onRelease } from './locks.js';
import type { Member, Message } from './member.js';
import { Watchdog, whenRunning } from './watchdog.js';

/** `term` is that of the leader who is announced by a `leader` message, or to whom a request is addressed. */
type ElectionMessage = Message & { readonly term?: number | undefined };

interface Leadership<Request> {
  readonly term: number;
  readonly handle: ((request: Request, tab: string) => void) | void;
}

/**
 * One tab's part in an election, until `signal` aborts.
 *
 * The leader is the tab that holds the `leader` lock. Each leader announces a higher term than those before it, and
 * a tab ignores all leaders but the one with the highest term. That silences a leader whose lock has been stolen,
 * and who doesn't know yet.
 */
export class Election<Request extends Message, Update extends Message> {
  readonly #id = randomId();
  readonly #prefix: string;
  readonly #member: Member<Request, Update>;
  readonly #signal: AbortSignal;
  readonly #watchdog: Watchdog;
  #channel: Channel<ElectionMessage> | undefined;
  /** Aborting it releases the `leader` lock, or ends the wait for it. */
  #candidacy: AbortController | undefined;
  #leadership: Leadership<Request> | undefined;
  #leader: string | undefined;
  #term = 0;

  constructor(name: string, takeOverAfter: number, member: Member<Request, Update>, signal: AbortSignal) {
    this.#prefix = `belfry/${FORMAT}/${name}`;
    this.#member = member;
    this.#signal = signal;
    this.#watchdog = new Watchdog(
      takeOverAfter,
      () => this.#post({ type: 'ping' }),
      (silence, count) => this.#takeOver(silence, count),
    );
  }

  /** Rejects if the browser refuses locks. */
  run(): Promise<void> {
    // The browser releases this lock even if the tab crashes, which is how the leader learns that it has left.
    return holdLock(this.#tabLock(this.#id), {}, this.#signal, () => {
      this.#channel = new Channel(this.#prefix, this.#id, (message, from) => this.#receive(message, from));
      this.#signal.addEventListener('abort', () => this.#leave());
      this.#campaign();
      this.#post({ type: 'ping' });
    });
  }

  #tabLock(id: string): string {
    return `${this.#prefix}/tab/${id}`;
  }

  #post(message: ElectionMessage): void {
    this.#channel?.post(message);
  }

  #leave(): void {
    this.#member.left?.();
    this.#withdraw();
    this.#watchdog.stop();
    // A message on an open channel would evict the page from the back-forward cache.
    this.#channel?.close();
    this.#channel = undefined;
    this.#member.setRole?.('idle');
  }

  #withdraw(): void {
    const wasLeader = this.#leadership;
    this.#leadership = undefined;
    this.#candidacy?.abort();
    if (wasLeader) this.#post({ type: 'resign' });
  }

  /** Steps down if this tab leads, and requests the `leader` lock anew. */
  #campaign(steal = false): void {
    const wasLeader = this.#leadership;
    this.#withdraw();
    if (this.#signal.aborted) return;
    const { signal } = (this.#candidacy = new AbortController());
    this.#watchdog.reset();
    holdLock(`${this.#prefix}/leader`, { steal }, signal, () => void this.#lead(signal)).catch((error: Error) => {
      if (error.name === 'AbortError' && !signal.aborted) this.#campaign();
    });
    if (wasLeader) this.#member.setRole?.('follower');
  }

  async #lead(signal: AbortSignal): Promise<void> {
    // The clock orders the terms for a tab that has never heard from the last leader.
    const term = Math.max(Date.now(), this.#term + 1);
    const { held = [] } = await navigator.locks.query();
    if (signal.aborted) return;
    // A tab that was busy when it was granted the lock may have lost it again by now.
    const holderOf = (name: string): string | undefined => held.find((lock) => lock.name === name)?.clientId;
    if (holderOf(`${this.#prefix}/leader`) !== holderOf(this.#tabLock(this.#id))) return this.#campaign();

    this.#watchdog.stop();
    this.#post({ type: 'leader', term });
    const tabPrefix = this.#tabLock('');
    const handle = this.#member.lead({
      signal,
      tabs: held.flatMap(({ name }) => (name?.startsWith(tabPrefix) ? name.slice(tabPrefix.length) : [])),
      publish: (update) => (update.type === 'next' ? this.#channel?.postBatched(update) : this.#post(update)),
      onLeave: (tab, callback) => onRelease(this.#tabLock(tab), signal, callback),
    });
    if (signal.aborted) return;
    this.#leadership = { term, handle };
    this.#member.setRole?.('leader');
  }

  /** All followers notice a silence at about the same time. A lock for that silence lets only one of them steal. */
  #takeOver(silence: AbortSignal, count: number): void {
    const lock = `${this.#prefix}/takeover/${this.#term}/${count}`;
    const steal = (): unknown => silence.aborted || this.#campaign(true);
    // The lock is kept until the other tabs have had time to hear of the new leader.
    holdLock(lock, { ifAvailable: true }, AbortSignal.timeout(1000), steal).catch(() => {});
  }

  #receive(message: ElectionMessage, from: string): void {
    if (this.#signal.aborted) return;
    const { type, term } = message;
    const leadership = this.#leadership;
    if (type === 'ping') {
      if (leadership)
        whenRunning(() => this.#leadership && this.#post({ type: 'leader', term: this.#leadership.term }));
    } else if (type === 'leader') {
      if (Number.isSafeInteger(term) && term! > this.#term) this.#follow(from, term!);
      if (from === this.#leader) this.#noteSignOfLife();
    } else if (term !== undefined) {
      if (term === leadership?.term) leadership.handle?.(message as Request, from);
    } else if (from === this.#leader) {
      // The reply to a ping may be far behind a burst of values.
      if (type === 'next') this.#noteSignOfLife();
      if (type === 'resign') this.#member.resigned?.();
      else this.#member.receive?.(message as Update);
    }
  }

  #follow(leader: string, term: number): void {
    this.#leader = leader;
    this.#term = term;
    if (this.#leadership && this.#leadership.term < term) this.#campaign();
    this.#member.follow?.((request) => this.#post({ ...request, term }));
    if (!this.#leadership && !this.#signal.aborted) this.#member.setRole?.('follower');
  }

  #noteSignOfLife(): void {
    if (!this.#leadership && !this.#signal.aborted) this.#watchdog.reset();
  }
}
