import { Subject, type Subscription } from 'rxjs';
import { EventStream } from '../../stream/event-stream.js';
import { Sink } from '../../stream/sink.js';
import { awaitReply, closedBeforeReply, type RequestOptions } from '../engine/request.js';
import { checkReplyMatcher, Replies, type ReplyKey, type ReplyMatcher } from './replies.js';

/** One connection, as `handshake` receives it. What it sends goes ahead of topics and the send queue. */
export interface HandshakeConnection<In, Out> {
  /** The messages of this connection. It completes when the connection ends. */
  readonly messages: EventStream<In>;
  /** Returns false if this connection has ended. Throws if `message` can't be encoded. */
  send(message: Out): boolean;
  request(message: Out, match: ReplyKey, options?: RequestOptions): Promise<In>;
  request<Reply extends In>(
    message: Out,
    match: (message: In) => message is Reply,
    options?: RequestOptions,
  ): Promise<Reply>;
  request(message: Out, match: (message: In) => unknown, options?: RequestOptions): Promise<In>;
}

/** Returns what the user's `handshake` receives, and the function that must be given the connection's messages. */
export function createHandshake<In, Out>(
  lifetime: Subscription,
  send: (message: Out) => boolean,
  keyOf: ((message: In) => unknown) | undefined,
): [HandshakeConnection<In, Out>, (message: In) => void] {
  const messages = new Subject<In>();
  const replies = new Replies<In>();
  lifetime.add(() => messages.complete());

  function request(message: Out, matcher: ReplyMatcher<In>, options: RequestOptions = {}): Promise<In> {
    checkReplyMatcher(matcher, !!keyOf);
    return awaitReply<In>(
      options,
      (reply) => {
        const ending = new Sink<In>({ complete: () => reply.error(closedBeforeReply()) });
        reply.add(ending);
        messages.subscribe(ending);
        if (send(message)) replies.add(reply, matcher);
      },
      { owner: messages },
    );
  }

  return [
    { messages: new EventStream((subscriber) => messages.subscribe(subscriber)), send, request },
    (message) => {
      replies.receive(message, replies.needsKey ? keyOf!(message) : undefined);
      messages.next(message);
    },
  ];
}
