import type { Join, SendJoin } from '../engine/join.js';
import type { TopicContext } from '../engine/topic-options.js';
import type { ServerSubscriptions } from '../engine/server-subscriptions.js';
import { callUser, tryOrReport, type ErrorHandler } from '../socket-error.js';
import type { Frame } from './codec.js';

/** The joins that wait for a message which their topic's `ack` accepts. */
export class Acks<In> {
  readonly #server: ServerSubscriptions<Frame>;
  readonly #onError: ErrorHandler;
  /** Oldest first, each with the function that recognises its confirmation. */
  readonly #waiting = new Map<Join, (message: In) => unknown>();

  constructor(server: ServerSubscriptions<Frame>, onError: ErrorHandler) {
    this.#server = server;
    this.#onError = onError;
  }

  /** Returns the way to send the joins of a topic that has `ack`. */
  sendWith(ack: (message: In, context: TopicContext<In>) => unknown): SendJoin<Frame> {
    return (connection, frame, join, context) => {
      this.#waiting.set(join, (message) => callUser('match', 'ack', () => ack(message, context as TopicContext<In>)));
      return connection.send(frame);
    };
  }

  /** Confirms the joins that `message` is for. Call it before the topics get the message. */
  receive(message: In): void {
    if (!this.#waiting.size) return;
    // A topic that leaves and returns at once has two joins out, and `ack` may not tell their replies apart. The first
    // reply counts for the later join, because a server need not confirm a subscription that was cancelled.
    const confirmed = new Map<unknown, Join>();
    for (const [join, accepts] of this.#waiting) {
      if (join.state === 'joined' || join.state === 'ended') this.#waiting.delete(join);
      else if (tryOrReport(this.#onError, accepts, message)) confirmed.set(join.identity, join);
    }
    for (const [identity, join] of confirmed) {
      const current = this.#server.joins.get(identity);
      if (current) current.confirmation = message;
      join.confirm();
      // This is the second reply, so the server hasn't been subscribed all the time since the first.
      if (current !== join) current?.topics.forEach(({ joined }) => joined.interrupt());
    }
  }
}
