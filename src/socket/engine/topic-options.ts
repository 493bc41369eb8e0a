import { checkFunction, checkNumber, checkOptions, refuse, type Check } from '../../errors/arguments.js';

/**
 * What a topic's `subscribe`, `unsubscribe` and `match` functions receive.
 * @inline
 */
export interface TopicContext<In> {
  /** An id that is new for each subscribe message. */
  readonly id: string;
  /** The last message delivered, also before a reconnection. With `sequence`, it is the last one that had a number. */
  readonly last: In | undefined;
}

/**
 * A message, or a function that returns one. The function is called each time that the message is to be sent.
 * @inline
 */
export type TopicMessage<In, Out> = Out | ((context: TopicContext<In>) => Out);

/**
 * The options of `topic`.
 * @typeParam Last The type of `last`. If that were `In`, an `EventSocket<Line>` would not be assignable to `EventSocket`.
 * @inline
 */
export interface TopicDefinition<In, Out, Last = In> {
  /**
   * Topics with the same key are one subscription on the server.
   * So are topics without a key whose `subscribe` messages are equal.
   */
  key?: string | number | symbol | undefined;
  /** Sent for the first subscriber, and again after each reconnection. */
  subscribe: TopicMessage<In, Out>;
  /** Sent after the last subscriber has left. */
  unsubscribe?: TopicMessage<In, Out> | undefined;
  /** Picks the messages of this topic. Default: those for which the socket's `route` returns `key`. */
  match?: ((message: In, context: TopicContext<In>) => unknown) | undefined;
  /**
   * Returns a message's number, or nothing if it has none.
   * A repeated number is dropped, and a skipped number causes a `gap` error.
   */
  sequence?: ((message: In) => number | null | undefined) | undefined;
  /** Returns a value that changes whenever the server restarts its numbering. A change causes a `gap` error. */
  epoch?: ((message: In) => string | number | null | undefined) | undefined;
  /**
   * The message to resume after, such as one that an earlier page stored. `subscribe` receives it as `last`, and
   * `sequence` counts on from it. If another topic of this key has subscribers, the server isn't asked again: this topic
   * gets the messages that the other has kept for `replay`, and a `gap` error if some are missing.
   */
  last?: Last | undefined;
  /**
   * How many of the latest messages a later subscriber of this key receives first. Use it when the server sends a
   * snapshot only on subscribing. Default: none.
   */
  replay?: number | undefined;
}

/**
 * The options of a socket's `topic`.
 * @inline
 */
export interface SocketTopicDefinition<In, Out, Last = In> extends TopicDefinition<In, Out, Last> {
  /**
   * Recognises the server's confirmation of the subscribe message, which the topic doesn't deliver. The topic is joined
   * from then on. Default: it is joined as soon as the subscribe message is sent.
   */
  ack?: ((message: In, context: TopicContext<In>) => unknown) | undefined;
}

/**
 * The options of a topic that has fixed messages and a `match`.
 * `topic` accepts more: functions in place of the messages, `last`, and no `match` if the socket has a `route`.
 */
export interface TopicOptions<In, Out> extends SocketTopicDefinition<In, Out, never> {
  subscribe: Out;
  unsubscribe?: Out | undefined;
  match: (message: In) => unknown;
}

/**
 * Accepts the same values as `SocketTopicDefinition`. When `Out` is `unknown`, `TopicMessage` collapses to `unknown`, so the
 * second member is needed to give the parameter of a `subscribe` function its type.
 * @inline
 */
export type TopicArgument<In, Out, Last> =
  | SocketTopicDefinition<In, Out, Last>
  | (SocketTopicDefinition<In, Out, Last> &
      Partial<Record<'subscribe' | 'unsubscribe', (context: TopicContext<In>) => Out>>);

/**
 * A topic whose `match` is a type guard. The second member narrows nothing: it lets a subclass or a stand-in declare
 * `topic(options: TopicOptions)`, which the compiler compares with `any` for `Message`.
 * @inline
 */
export type NarrowingTopic<In, Out, Message extends In, Last> =
  | (TopicArgument<In, Out, Last> & { match: (message: In, context: TopicContext<In>) => message is Message })
  | (0 extends 1 & Message ? TopicArgument<In, Out, Last> : never);

// An object would equal no other key, so nothing would ever match it.
export const checkKey: Check = (value, name) => {
  if (typeof value === 'object') refuse(name, 'a string, a number or a symbol', value);
};

/** @param extraChecks Checks for further options, or stricter ones. */
export function checkTopicOptions<In, Out>(
  options: TopicDefinition<In, Out>,
  extraChecks?: Record<string, Check>,
): void {
  checkOptions(options, {
    key: checkKey,
    subscribe() {},
    unsubscribe() {},
    match: checkFunction,
    ack: checkFunction,
    sequence: checkFunction,
    epoch(value, name) {
      checkFunction(value, name);
      checkFunction(options.sequence, 'options.sequence');
    },
    last() {},
    replay: checkNumber('an integer from 0', (value) => Number.isInteger(value) && value >= 0),
    ...extraChecks,
  });
  if (options.subscribe === undefined) refuse('options.subscribe', 'the message to send', undefined);
}
