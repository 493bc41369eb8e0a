import { checkScopes } from '../page.js';
import { randomId } from '../random-id.js';
import { Channel, FORMAT } from './channel.js';
import { holdLock, onRelease } from './locks.js';
import type { Member, Message } from './member.js';
import { Watchdog, whenRunning } from './watchdog.js';

interface Numbered extends Message {
  /** The term of the leader who sends this, or to whom it is sent. */
  readonly term: number;
  /** How many requests or updates the sender had sent in that term before this message. */
  readonly sent: number;
  /** The leader's id. Only a request has it. */
  readonly to?: string;
  /** Whether the leader has given up. Only its announcement has it. */
  readonly gaveUp?: boolean | undefined;
}

/** What this tab keeps while it leads. */
interface Leadership<Request> {
  readonly term: number;
  handle?: ((request: Request, tab: string) => void) | void;
  sent: number;
  /** How many requests have come from each tab. */
  readonly received: Map<string, number>;
}

/** What this tab keeps about the leader that it follows, which may be itself. */
interface Following {
  readonly term: number;
  /** The leader's id. It is cleared if this tab was that leader, and has stepped down. */
  leader?: string | undefined;
  sent: number;
  received: number;
}

/**
 * One tab's part in an election, until `signal` aborts.
 *
 * The leader is the tab that holds the `leader` lock. Each leader announces a higher term than those before it, and
 * a tab ignores all leaders but the one with the highest term. That silences a leader whose lock has been stolen,
 * and who doesn't know yet.
 *
 * The election also carries the tabs' *requests* to the leader, and the leader's *updates* to the tabs. Both are
 * counted, so a tab can tell when it has missed one.
 */
export class Election<Request extends Message, Update extends Message> {
  readonly #id = randomId();
  readonly #prefix: string;
  readonly #member: Member<Request, Update>;
  readonly #signal: AbortSignal;
  readonly #onMissedMessage: () => void;
  readonly #watchdog: Watchdog;
  #channel: Channel<Numbered> | undefined;
  /** Aborting it releases the `leader` lock, or ends the wait for it. */
  #candidacy: AbortController | undefined;
  #leadership: Leadership<Request> | undefined;
  #following: Following = { term: 0, sent: 0, received: 0 };
  /**
   * True from when this tab steals the lock until a message from another tab arrives. Otherwise a tab whose channel
   * receives nothing would steal the lock at every timeout.
   */
  #mayNotBeReceiving = false;

  /** @param onMissedMessage Called when a request or an update hasn't reached this tab. */
  constructor(
    name: string,
    timeout: number,
    member: Member<Request, Update>,
    signal: AbortSignal,
    onMissedMessage: () => void,
  ) {
    this.#prefix = `belfry/${FORMAT}/${name}`;
    this.#member = member;
    this.#signal = signal;
    this.#onMissedMessage = onMissedMessage;
    this.#watchdog = new Watchdog(
      timeout,
      () => this.#ping(),
      (leaderResponded, timeoutCount) => this.#takeOver(leaderResponded, timeoutCount),
    );
  }

  /** Rejects if the browser refuses locks. */
  run(): Promise<void> {
    // The browser releases this lock even if the tab crashes, so the leader can tell that this tab has gone.
    return holdLock(this.#tabLock(this.#id), {}, this.#signal, () => {
      this.#channel = new Channel(this.#prefix, this.#id, (message, from) => this.#receive(message, from));
      this.#signal.addEventListener('abort', () => this.#leave());
      this.#campaign();
    });
  }

  #tabLock(id: string): string {
    return `${this.#prefix}/tab/${id}`;
  }

  #post(type: string, { term, sent }: Leadership<Request> | Following): void {
    this.#channel?.post({ type, term, sent });
  }

  #announce(): void {
    if (!this.#leadership) return;
    const { term, sent } = this.#leadership;
    this.#channel?.post({ type: 'leader', term, sent, gaveUp: this.#member.hasGivenUp?.() });
  }

  #ping(): void {
    this.#post('ping', this.#following);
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
    const leadership = this.#leadership;
    this.#leadership = undefined;
    this.#candidacy?.abort();
    if (leadership) this.#post('resign', leadership);
  }

  /** Requests the `leader` lock anew. If this tab was leading, it has been replaced, and steps down. */
  #campaign(steal = false): void {
    const wasLeader = this.#leadership;
    if (this.#following.leader === this.#id) this.#following.leader = undefined;
    this.#withdraw();
    if (this.#signal.aborted) return;
    const { signal } = (this.#candidacy = new AbortController());
    holdLock(`${this.#prefix}/leader`, { steal }, signal, () => void this.#lead(signal)).catch((error: Error) => {
      // An `AbortError` that this tab hasn't caused means that another tab has stolen the lock.
      if (error.name === 'AbortError' && !signal.aborted) this.#campaign();
    });
    this.#watchdog.restart();
    this.#ping();
    if (wasLeader) this.#member.setRole?.('follower');
  }

  async #lead(signal: AbortSignal): Promise<void> {
    // With the current time, the term is higher than the last leader's even if this tab never heard from that leader.
    const term = Math.max(Date.now(), this.#following.term + 1);
    const { held = [] } = await navigator.locks.query();
    // The last leader may have gone because the user logged out.
    checkScopes();
    if (signal.aborted) return;
    // A tab that was busy when it was granted the lock may have lost it again by now.
    const holderOf = (name: string): string | undefined => held.find((lock) => lock.name === name)?.clientId;
    if (holderOf(`${this.#prefix}/leader`) !== holderOf(this.#tabLock(this.#id))) return this.#campaign();

    const leadership: Leadership<Request> = (this.#leadership = { term, sent: 0, received: new Map() });
    const tabPrefix = this.#tabLock('');
    leadership.handle = this.#member.lead({
      signal,
      tabs: held.flatMap(({ name }) => (name?.startsWith(tabPrefix) ? name.slice(tabPrefix.length) : [])),
      publish: (update) => {
        // V8 is several times slower if fields follow the spread.
        this.#channel?.post({ term, sent: leadership.sent, ...update });
        leadership.sent++;
      },
      onLeave: (tab, callback) => onRelease(this.#tabLock(tab), signal, callback),
    });
    // `Channel` delivers a message to its sender too, so this tab then follows itself.
    this.#announce();
  }

  /**
   * Replaces the leader, unless `cancelled` aborts first. Several followers may try that at about the same time. They
   * compete for a lock whose name includes how many timeouts have passed, and only the winner steals the `leader` lock.
   */
  #takeOver(cancelled: AbortSignal, timeoutCount: number): void {
    if (this.#mayNotBeReceiving) return;
    const lock = `${this.#prefix}/takeover/${this.#following.term}/${timeoutCount}`;
    const steal = (): void => {
      if (cancelled.aborted || this.#leadership) return;
      this.#mayNotBeReceiving = true;
      this.#campaign(true);
    };
    // The lock is kept until the other tabs have had time to hear of the new leader.
    holdLock(lock, { ifAvailable: true }, AbortSignal.timeout(1000), steal).catch(() => {});
  }

  #receive(message: Numbered, from: string): void {
    const { type, term, sent } = message;
    if (this.#signal.aborted || !Number.isSafeInteger(term) || !Number.isSafeInteger(sent)) return;
    if (from !== this.#id) this.#mayNotBeReceiving = false;
    if (type === 'leader' && term > this.#following.term) this.#follow(from, message);
    else if (type === 'ping' || 'to' in message) this.#receiveAsLeader(message, from);
    else if (term === this.#following.term && from === this.#following.leader) this.#receiveAsFollower(message);
  }

  #receiveAsLeader(message: Numbered, from: string): void {
    const leadership = this.#leadership;
    if (!leadership) return;
    const isPing = message.type === 'ping';
    if (isPing) whenRunning(() => this.#announce());
    if (message.term !== leadership.term) return;
    const received = leadership.received.get(from) ?? 0;
    if (message.sent > received) return this.#onMissedMessage();
    if (isPing || message.sent < received) return;
    leadership.received.set(from, received + 1);
    leadership.handle?.(message as Message as Request, from);
  }

  #receiveAsFollower(message: Numbered): void {
    const { type, sent } = message;
    const following = this.#following;
    if (sent > following.received) return this.#onMissedMessage();
    // A stream's values and confirmations also show that the leader is alive. Many can delay the reply to a ping.
    if (type === 'leader' || message.key) this.#watchdog.noteSignOfLife();
    if (type === 'leader' || sent < following.received) return;
    if (type === 'resign') return this.#member.resigned?.();
    following.received++;
    this.#member.receive?.(message as Message as Update);
  }

  #follow(leader: string, { term, sent, gaveUp }: Numbered): void {
    const replace = (): void => this.#takeOver(this.#signal, 0);
    // A tab that has only just joined may have a new login, with which its own attempt would succeed.
    if (gaveUp && !this.#following.term && !this.#leadership) {
      this.#following = { term, sent: 0, received: 0 };
      return replace();
    }
    const following = (this.#following = { term, leader, sent: 0, received: sent });
    if (this.#leadership && this.#leadership.term < term) this.#campaign();
    if (this.#signal.aborted) return;
    this.#watchdog.restart();
    this.#member.follow?.((request) => {
      const message = { ...request, to: leader, term, sent: following.sent };
      if (leader === this.#id) queueMicrotask(this.#receive.bind(this, structuredClone(message), leader));
      else this.#channel?.post(message);
      following.sent++;
    }, replace);
    if (!this.#signal.aborted) this.#member.setRole?.(this.#leadership ? 'leader' : 'follower');
  }
}
