import {
  checkFunction,
  checkLimit,
  checkNumber,
  checkOptions,
  checkTimeout,
  hasMethods,
  refuse,
  type Check,
} from '../../errors/arguments.js';
import type { EventStream } from '../../stream/event-stream.js';
import { JSON_CODEC, type Codec } from './codec.js';
import type { SocketError } from '../socket-error.js';

/**
 * A function is asked on every attempt, so it can fetch a fresh token.
 * @inline
 */
export type SocketUrl = string | URL | (() => string | URL | PromiseLike<string | URL>);

/** How a connection or an attempt ended. Where no close frame came, `code` is 1006. */
export interface CloseInfo {
  readonly code: number;
  readonly reason: string;
  readonly wasClean: boolean;
  /** Why an attempt failed, or why the client gave the connection up. */
  readonly error?: SocketError | undefined;
}

export interface RetryOptions {
  /** The shortest wait, in ms. Each wait is random, in a range that doubles with each failure. Default: 500. */
  minDelay?: number | undefined;
  /** The longest wait, in ms. Default: 30,000. */
  maxDelay?: number | undefined;
  /** How many reconnections to try in a row. Default: no limit. */
  maxAttempts?: number | undefined;
  /** Whether to reconnect. Default: always. */
  when?: ((closeEvent: CloseInfo) => boolean) | undefined;
}

export interface HeartbeatOptions<Out> {
  message: Out;
  /** Milliseconds between heartbeats. Default: 30,000. */
  interval?: number | undefined;
  /** The connection is dead if no frame of any kind arrives within this many ms of a heartbeat. Default: 10,000. */
  timeout?: number | undefined;
}

export interface RequestOptions {
  /** Milliseconds from the call, time in the queue included. Default: 30,000. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
}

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

export interface EventSocketOptions<In, Out> {
  /** The constructor. Default: the global one. Node 20 has none: pass that of the `ws` package. */
  WebSocket?: (new (url: string, protocols?: string[]) => object) | undefined;
  protocols?: string | string[] | undefined;
  /** Default: JSON. */
  codec?: Codec<In, Out> | undefined;
  /** Gives a message's key. A topic with that `key` and no `match` gets the message by one look-up. */
  route?: ((message: In) => unknown) | undefined;
  /** Milliseconds for one attempt, from asking for the URL to the end of the handshake. Default: 10,000. */
  connectTimeout?: number | undefined;
  retry?: RetryOptions | undefined;
  /** Default: none. */
  heartbeat?: HeartbeatOptions<NoInfer<Out>> | undefined;
  /** Runs on every connection, before topics and the queue. If it throws or rejects, the attempt has failed. */
  handshake?: ((connection: HandshakeConnection<In, Out>) => unknown) | undefined;
  /** How many messages may wait while offline. Default: 1,000. */
  queueLimit?: number | undefined;
  /** The largest incoming frame, in bytes. Default: 16 MiB. */
  maxMessageSize?: number | undefined;
  /** Disconnects after this many ms without subscribers or requests, until the next use. Default: never. */
  closeWhenIdle?: number | undefined;
}

type Filled<T> = { [K in keyof T]-?: Exclude<T[K], undefined> };

export interface Settings<In, Out>
  extends
    Pick<EventSocketOptions<In, Out>, 'WebSocket' | 'handshake' | 'route'>,
    Filled<
      Pick<EventSocketOptions<In, Out>, 'codec' | 'connectTimeout' | 'queueLimit' | 'maxMessageSize' | 'closeWhenIdle'>
    > {
  protocols: string[];
  retry: Filled<RetryOptions>;
  heartbeat: { message: Out; interval: number; timeout: number } | undefined;
}

const checkCount = checkNumber('an integer from 0, or Infinity', (value) => value >= 0 && Math.floor(value) === value);
const checkDelay = checkNumber('from 0 to 2147483647 ms', (value) => value >= 0 && value < 2 ** 31);
const checkPeriod = checkNumber('from 1 to 2147483647 ms', (value) => value >= 1 && value < 2 ** 31);

const CHECKS: Record<keyof EventSocketOptions<never, never>, Check> = {
  WebSocket: checkFunction,
  protocols(value, name) {
    const protocols = [value].flat();
    const areTokens = protocols.every(
      (protocol) => typeof protocol === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(protocol),
    );
    // Not quoted: a subprotocol is another place for a token.
    if (!areTokens || new Set(protocols).size < protocols.length)
      throw new TypeError(`${name} must be distinct HTTP tokens`);
  },
  codec(value, name) {
    if (!hasMethods(value, 'encode', 'decode')) refuse(name, 'an object with encode and decode', value);
  },
  route: checkFunction,
  connectTimeout: checkTimeout,
  retry: (value, name) =>
    checkOptions(
      value,
      { minDelay: checkDelay, maxDelay: checkDelay, maxAttempts: checkCount, when: checkFunction },
      name,
    ),
  heartbeat(value, name) {
    checkOptions(value, { message() {}, interval: checkPeriod, timeout: checkPeriod }, name);
    if (!('message' in (value as object))) refuse(`${name}.message`, 'the message to send', undefined);
  },
  handshake: checkFunction,
  queueLimit: checkCount,
  maxMessageSize: checkLimit,
  closeWhenIdle: checkTimeout,
};

export function toSettings<In, Out>(options: EventSocketOptions<In, Out>): Settings<In, Out> {
  checkOptions(options, CHECKS);
  const { retry = {}, heartbeat } = options;
  const { minDelay = Math.min(500, retry.maxDelay ?? 500), maxDelay = Math.max(30_000, minDelay) } = retry;
  if (maxDelay < minDelay) refuse('options.retry.maxDelay', 'at least minDelay', maxDelay, RangeError);
  return {
    WebSocket: options.WebSocket,
    protocols: [options.protocols ?? []].flat(),
    codec: options.codec ?? (JSON_CODEC as Codec<In, Out>),
    connectTimeout: options.connectTimeout ?? 10_000,
    retry: { minDelay, maxDelay, maxAttempts: retry.maxAttempts ?? Infinity, when: retry.when ?? (() => true) },
    heartbeat: heartbeat && {
      message: heartbeat.message,
      interval: heartbeat.interval ?? 30_000,
      timeout: heartbeat.timeout ?? 10_000,
    },
    handshake: options.handshake,
    route: options.route,
    queueLimit: options.queueLimit ?? 1000,
    maxMessageSize: options.maxMessageSize ?? 16 * 2 ** 20,
    closeWhenIdle: options.closeWhenIdle ?? Infinity,
  };
}
