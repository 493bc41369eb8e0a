import type { Subscriber } from 'rxjs';
import { after } from '../../zone/zone.js';
import type { JoinedState } from '../joined-state.js';
import { SocketError, type ErrorHandler } from '../socket-error.js';
import type { TopicContext } from './topic-options.js';
import type { Connection } from './transport.js';

/**
 * - `pending`: the subscribe message is out, and the server has yet to confirm it.
 * - `late`: the same, but the time limit has passed. Nothing waits for the reply any more, though it may still come.
 * - `joined`: the server has confirmed, or no confirmation is expected.
 * - `ended`: the server has refused, the topics have left, or the connection is gone.
 */
export type JoinState = 'pending' | 'late' | 'joined' | 'ended';

export interface JoinSettings {
  /** How long a join may be pending, in ms. */
  readonly timeout: number;
  readonly onError: ErrorHandler;
  readonly inZone: (action: () => void) => void;
}

/**
 * Sends a subscribe message that the server is to confirm, and arranges for `join` to be told of the reply.
 * Like `Connection.send`, it returns whether the message was sent.
 */
export type SendJoin<Frame> = (
  connection: Connection<Frame>,
  frame: Frame,
  join: Join,
  context: TopicContext<unknown>,
) => boolean;

/** What a join needs of a topic, to tell it of a change. */
export interface JoinMember {
  /** Passes messages on to the topic's subscribers. */
  readonly subscriber: Subscriber<unknown>;
  readonly joined: JoinedState;
}

/** One subscribe message, from when it is sent until the server's subscription is over. */
export class Join {
  state: JoinState = 'pending';
  /** The groups of topics that rely on this join. */
  readonly groups = new Set<{ readonly topics: readonly JoinMember[]; join?: Join | undefined }>();
  /** The same for all joins of one subscription on the server. */
  readonly identity: unknown;
  /** On a socket, the message that has confirmed this join. Its topics don't deliver it. */
  declare confirmation?: unknown;
  readonly #settings: JoinSettings;
  readonly #onChange: (join: Join) => void;
  readonly #afterChange: () => void;
  readonly #held: { readonly number: number; readonly deliver: () => void }[] = [];
  #cancelTimer: (() => void) | undefined;

  /**
   * @param onChange Called on each change of `state`, before the topics are told of it.
   * @param afterChange Called after they have been told.
   */
  constructor(identity: unknown, settings: JoinSettings, onChange: (join: Join) => void, afterChange: () => void) {
    this.identity = identity;
    this.#settings = settings;
    this.#onChange = onChange;
    this.#afterChange = afterChange;
  }

  /** The topics of all its groups. */
  get topics(): JoinMember[] {
    return [...this.groups].flatMap(({ topics }) => topics);
  }

  /** Starts the time limit for the server's confirmation. */
  expectReply(): void {
    const { timeout, inZone } = this.#settings;
    const onTimeout = (): void =>
      this.timeOut(new SocketError('request-timeout', `A join had no reply within ${timeout} ms`));
    if (this.state === 'pending') this.#cancelTimer = after(timeout, () => inZone(onTimeout));
  }

  /**
   * Keeps a message that came out of order, until the join stops being pending. If its group was left a moment ago, a new
   * message may arrive ahead of the history that this join asks for.
   */
  hold(number: number, deliver: () => void): void {
    this.#held.push({ number, deliver });
  }

  confirm(): void {
    this.#enter('joined');
  }

  timeOut(error: SocketError): void {
    this.#settings.onError(error);
    if (this.state === 'pending') this.#enter(this.groups.size ? 'late' : 'ended');
  }

  /** @param refusal The error that its topics fail with. */
  end(refusal?: SocketError): void {
    this.#enter('ended', refusal);
  }

  #enter(state: JoinState, refusal?: SocketError): void {
    if (this.state === 'ended') return;
    this.state = state;
    this.#cancelTimer?.();
    const held = this.#held.splice(0).sort((a, b) => a.number - b.number);
    this.#onChange(this);
    for (const { joined, subscriber } of this.topics) {
      if (refusal) subscriber.error(refusal);
      else joined.update();
    }
    // A message that is dropped here hasn't moved `last`, so the next join asks for it again.
    for (const { deliver } of held) if (this.state === state && state !== 'ended') deliver();
    this.#afterChange();
  }
}
