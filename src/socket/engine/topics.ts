import { Observable, type Subscriber } from 'rxjs';
import { ORIGIN, toStream, type EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import { JoinedState } from '../joined-state.js';
import { share } from '../share.js';
import { callUser, tryOrReport, type ErrorHandler } from '../socket-error.js';
import { createDelivery, findReplay, type Definition } from './delivery.js';
import type { JoinSettings, SendJoin } from './join.js';
import { startOf } from './sequence.js';
import { ServerSubscriptions } from './server-subscriptions.js';
import type { ActiveTopic, History, Progress, TopicGroup, TopicOrder } from './topic-group.js';
import type { TopicContext, TopicDefinition } from './topic-options.js';
import type { Connection } from './transport.js';

/** What a socket or a hub supplies for one topic. */
export interface TopicProtocol<Frame> {
  /** The messages that the topic picks from. Its completion completes the topic. */
  readonly source: EventStream<unknown>;
  /** Identifies the event that `source` carries. */
  readonly event?: string;
  readonly sendJoin: SendJoin<Frame> | undefined;
  readonly order?: TopicOrder<Frame>;
  /** True if the messages come through `ActiveTopic.receiveRouted`, and not from `source`. */
  readonly isRouted?: boolean;
  /** Throws a `SocketError` if it can't. */
  readonly encode: (message: unknown) => Frame;
  readonly identify: (frame: Frame) => unknown;
}

/** Creates topics, and groups those that have subscribers by key. */
export class Topics<Frame> {
  readonly #onError: ErrorHandler;
  /** By key. A topic without a key has a group of its own. */
  readonly groups = new Map<unknown, TopicGroup<Frame>>();
  readonly server: ServerSubscriptions<Frame>;
  /** What `joined` says of the streams that need no join: `messages`, and a hub's events. */
  readonly connected = new JoinedState(() => !!this.server.connection);

  constructor(settings: JoinSettings) {
    this.#onError = settings.onError;
    this.server = new ServerSubscriptions(settings);
  }

  /** Switches to a new connection, or to none. */
  use(connection?: Connection<Frame>): void {
    // A hub's client may announce a new connection without having announced the loss of the old one.
    if (connection && this.server.connection) this.use();
    this.server.use(connection);
    for (const group of this.groups.values())
      for (const topic of group.topics) {
        this.server.subscribe(group, topic);
        topic.joined.update();
      }
    this.connected.update();
  }

  create<In, Out>(options: TopicDefinition<In, Out>, protocol: TopicProtocol<Frame>): EventStream<In> {
    // The options are read now, and by name: the caller may reuse the object, or have made it with a class.
    const { key, subscribe, unsubscribe, match, sequence, epoch, last, replay } = options as Definition;
    const definition = { key, subscribe, unsubscribe, match, sequence, epoch, last, replay };
    const groupKey = key ?? definition;
    /** The messages to replay, while this topic has subscribers. */
    let history: History | undefined;
    const joined: JoinedState = new JoinedState(() => {
      const group = this.server.connection && this.groups.get(groupKey);
      return group?.join?.state === 'joined' && group.topics.some((topic) => topic.joined === joined);
    }, this.connected);

    // All subscribers of this topic share one run, so that `match` is called once for each message.
    const shared = new Observable<unknown>((subscriber) => {
      subscriber.add(() => (history = undefined));
      this.#activate(groupKey, definition, protocol, subscriber, (history ??= []), joined);
    }).pipe(share);

    const messages = new Observable<unknown>((subscriber) => {
      const latest = history ?? findReplay(this.groups.get(groupKey), protocol.event, definition, this.#onError);
      for (const { message } of [...latest]) subscriber.next(message);
      if (subscriber.closed) return;
      history ??= latest;
      shared.subscribe(subscriber);
    }) as Observable<In>;
    // Diagnostics name the topic after its source.
    return toStream(messages, { ...protocol.source[ORIGIN](), joined: joined.property });
  }

  #activate(
    groupKey: unknown,
    definition: Definition,
    protocol: TopicProtocol<Frame>,
    subscriber: Subscriber<unknown>,
    history: History,
    joined: JoinedState,
  ): void {
    // Without `replay` of its own, a topic keeps as many messages as it has inherited from an older topic of its key.
    // It can then pass them on after that topic has ended.
    const { key, last, replay = history.length } = definition;
    const frames = tryOrReport(this.#onError, () => ({
      subscribeFrame: toFrameBuilder(definition, 'subscribe', protocol),
      unsubscribeFrame: toFrameBuilder(definition, 'unsubscribe', protocol),
    }));
    const start = tryOrReport(this.#onError, () => startOf(definition));
    const group: TopicGroup<Frame> = this.groups.get(groupKey) ?? {
      key,
      topics: [],
      progressByEvent: new Map(),
      context: { id: '', last },
    };
    const progress: Progress = group.progressByEvent.get(protocol.event) ?? { last, position: start };
    const { isRouted, identify, sendJoin, order } = protocol;
    const topic: ActiveTopic<Frame> = { subscriber, joined, sendJoin, progress, history, replay, identify, ...frames };
    const [receive, gap] = createDelivery(group, topic, definition, start, this.#onError);
    if (isRouted) topic.receiveRouted = receive;

    if (!this.groups.has(groupKey)) order?.begin(groupKey, group);
    this.groups.set(groupKey, group);
    group.progressByEvent.set(protocol.event, progress);
    group.topics = [...group.topics, topic];
    const deactivate = (): void => this.#deactivate(groupKey, group, topic);
    subscriber.add(order ? () => order.end(groupKey, group, deactivate) : deactivate);
    const sink = new Sink({
      next: receive,
      error: (error) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
    subscriber.add(sink);
    const { connection } = this.server;
    protocol.source.subscribe(sink);
    if (gap) this.#onError(gap);
    // If subscribing to the source has connected at once, `use` has dealt with this topic.
    if (connection) this.server.subscribe(group, topic);
    joined.update();
  }

  #deactivate(groupKey: unknown, group: TopicGroup<Frame>, topic: ActiveTopic<Frame>): void {
    group.topics = group.topics.filter((other) => other !== topic);
    if (!group.topics.length) this.server.unsubscribe(group, topic);
    // The user's `unsubscribe` function may have subscribed to this key again.
    if (!group.topics.length && this.groups.get(groupKey) === group) this.groups.delete(groupKey);
    topic.joined.update();
  }
}

/** A plain message is encoded at once, since its owner may go on to change it. A function is called for each frame. */
function toFrameBuilder<Frame>(
  definition: Definition,
  name: 'subscribe' | 'unsubscribe',
  { encode }: TopicProtocol<Frame>,
): ((context: TopicContext<unknown>) => Frame) | undefined {
  const message = definition[name];
  if (message === undefined) return;
  if (typeof message === 'function')
    return (context) => encode(callUser('encode', name, () => (message as (context: unknown) => unknown)(context)));
  const frame = encode(message);
  return () => frame;
}
