import type { TopicContext, TopicDefinition } from '../engine/topic-options.js';

/**
 * What a hub's server offers. Each member is an object of function signatures, by name.
 * @inline
 */
export interface HubContract {
  /** What the server sends to the client. A signature with a result is a call that `handle` answers. */
  events?: object;
  /** What the client may call. */
  methods?: object;
  /** The methods that stream. A signature's result is the type of one item. */
  streams?: object;
}

type AnySignatures = Record<string, (...args: unknown[]) => unknown>;

/** Allows any name and any arguments. */
export interface UntypedContract {
  events: AnySignatures;
  methods: AnySignatures;
  streams: AnySignatures;
}

type Part<Contract, Kind extends keyof HubContract> = Kind extends keyof Contract
  ? NonNullable<Contract[Kind]>
  : object;
type Signature<Contract, Kind extends keyof HubContract, Name> = Part<Contract, Kind>[Name &
  keyof Part<Contract, Kind>];

export type NameOf<Contract, Kind extends keyof HubContract> = keyof Part<Contract, Kind> & string;

export type ArgumentsOf<Contract, Kind extends keyof HubContract, Name> =
  Signature<Contract, Kind, Name> extends (...args: infer Args) => unknown ? Args : never;

export type ResultOf<Contract, Kind extends keyof HubContract, Name> =
  Signature<Contract, Kind, Name> extends (...args: never) => infer Result ? Awaited<Result> : never;

/** An event without arguments has the payload `undefined`. One argument is the payload, and several are an array. */
export type EventPayload<Contract, Name> = Payload<ArgumentsOf<Contract, 'events', Name>>;

type Payload<Args extends unknown[]> = number extends Args['length']
  ? unknown
  : | (0 extends Args['length'] ? undefined : never)
    | (1 extends Args['length'] ? Args[0] : never)
    | (Args['length'] extends 0 | 1 ? never : Args);

/** Where the arguments are unknown, the handler may declare their types: a method's parameters allow narrower ones. */
export type Handler<Args extends unknown[], Result> = unknown[] extends Args
  ? { handle(...args: unknown[]): Result | PromiseLike<Result> }['handle']
  : (...args: Args) => Result | PromiseLike<Result>;

/** The name of a method, followed by its arguments. */
export type MethodCall<Contract> = {
  [Name in NameOf<Contract, 'methods'>]: readonly [method: Name, ...args: ArgumentsOf<Contract, 'methods', Name>];
}[NameOf<Contract, 'methods'>];

/**
 * The options of a hub's `topic`.
 * @inline
 */
export interface HubTopicOptions<Contract, Message> extends Omit<
  TopicDefinition<Message, never>,
  'subscribe' | 'unsubscribe' | 'match'
> {
  /** The call that joins, or a function that returns it. It is made for the first subscriber and on each new connection. */
  subscribe: MethodCall<Contract> | ((context: TopicContext<Message>) => MethodCall<Contract>);
  /** The call that leaves, or a function that returns it. It is made after the last subscriber has gone. */
  unsubscribe?: MethodCall<Contract> | ((context: TopicContext<Message>) => MethodCall<Contract>) | undefined;
  /** Picks the messages of this topic. Default: every message of the event. */
  match?: ((message: Message, context: TopicContext<Message>) => unknown) | undefined;
  /**
   * Whether to wait for the server's reply to the join. Default: true on SignalR, and false on Socket.IO, where a
   * server need not reply. There, a reply of `false` or `{ error }` is a refusal, or with `errorFirst` any error.
   */
  ack?: boolean | undefined;
}
