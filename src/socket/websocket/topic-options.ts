import { checkFunction, checkOptions, refuse } from '../../errors/arguments.js';

/**
 * What a topic's `subscribe`, `unsubscribe` and `match` are told.
 * @inline
 */
export interface TopicContext<In> {
  /** New for each `subscribe` that goes out. */
  readonly id: string;
  /** The last message delivered, kept across reconnections. With `sequence`, the last that had a number. */
  readonly last: In | undefined;
}

/**
 * A message, or a function that is asked each time it is sent.
 * @inline
 */
export type TopicMessage<In, Out> = Out | ((context: TopicContext<In>) => Out);

/**
 * All that `topic` takes.
 * @inline
 */
export interface TopicDefinition<In, Out> {
  /** Topics with one key are one subscription on the server. Without a key, those with equal `subscribe` frames are. */
  key?: string | number | symbol | undefined;
  /** Sent for the first subscriber, and again after each reconnection. */
  subscribe: TopicMessage<In, Out>;
  /** Sent after the last subscriber has left. */
  unsubscribe?: TopicMessage<In, Out> | undefined;
  /** Picks the messages of this topic. Default: those for which the socket's `route` gives `key`. */
  match?: ((message: In, context: TopicContext<In>) => unknown) | undefined;
  /** A message's number, or nothing for one outside the count. A repeat is dropped, and a skip gives a `gap` error. */
  sequence?: ((message: In) => number | null | undefined) | undefined;
  /** Names the count that a number belongs to. A new one gives a `gap` error. */
  epoch?: ((message: In) => string | number | null | undefined) | undefined;
}

/** A topic of fixed messages and a `match`. `topic` also takes functions for the messages, and no `match` with `route`. */
export interface TopicOptions<In, Out> extends TopicDefinition<In, Out> {
  subscribe: Out;
  unsubscribe?: Out | undefined;
  match: (message: In) => unknown;
}

/**
 * Takes the same values as `TopicDefinition`. Where `Out` is `unknown`, it swallows the function in `TopicMessage`, and
 * the second member is what gives that function's parameter a type.
 * @inline
 */
export type TopicArgument<In, Out> =
  | TopicDefinition<In, Out>
  | (TopicDefinition<In, Out> & Partial<Record<'subscribe' | 'unsubscribe', (context: TopicContext<In>) => Out>>);

/**
 * A topic whose `match` is a type guard. The second member narrows nothing: it lets a subclass or a stand-in declare
 * `topic(options: TopicOptions)`, which the compiler compares with `any` for `Message`.
 * @inline
 */
export type NarrowingTopic<In, Out, Message extends In> =
  | (TopicArgument<In, Out> & { match: (message: In, context: TopicContext<In>) => message is Message })
  | (0 extends 1 & Message ? TopicArgument<In, Out> : never);

export function checkTopicOptions<In, Out>(options: TopicDefinition<In, Out>, isRouted: boolean): void {
  checkOptions(options, {
    key(value, name) {
      // An object would equal no other, so its topic would stay silent.
      if (typeof value === 'object') refuse(name, 'a string, a number or a symbol', value);
    },
    subscribe() {},
    unsubscribe() {},
    match: checkFunction,
    sequence: checkFunction,
    epoch(value, name) {
      checkFunction(value, name);
      checkFunction(options.sequence, 'options.sequence');
    },
  });
  const { key, subscribe, match } = options;
  if (subscribe === undefined) refuse('options.subscribe', 'the message to send', subscribe);
  if (!match && !(isRouted && key !== undefined)) refuse('options.match', 'a function, without key and route', match);
}
