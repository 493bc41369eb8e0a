import type { Observable } from 'rxjs';
import { EventStream } from '../../stream/event-stream.js';
import { encode, type Codec } from './codec.js';
import type { Connection } from './connection.js';
import { awaitReply, type RequestOptions } from './request.js';

/** One connection, as `handshake` gets it. What it sends goes ahead of topics and the queue. */
export interface HandshakeConnection<In, Out> {
  /** Completes when this connection ends. */
  readonly messages: EventStream<In>;
  /** Returns false if this connection has ended. Throws if `message` can't be encoded. */
  send(message: Out): boolean;
  request<Reply extends In>(
    message: Out,
    match: (message: In) => message is Reply,
    options?: RequestOptions,
  ): Promise<Reply>;
  request(message: Out, match: (message: In) => unknown, options?: RequestOptions): Promise<In>;
}

export function toHandshakeConnection<In, Out>(
  connection: Connection,
  messages: Observable<In>,
  codec: Codec<In, Out>,
): HandshakeConnection<In, Out> {
  const send = (message: Out): boolean => connection.send(encode(codec, message));
  return {
    messages: new EventStream((subscriber) => messages.subscribe(subscriber)),
    send,
    request: (message: Out, match: (message: In) => unknown, options?: RequestOptions) =>
      awaitReply(messages, ({ onSent }) => void (send(message) && onSent?.()), match, options),
  };
}
