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
import { isToken, toHeaders } from '../headers.js';
import type { PerAttempt } from '../resolve.js';
import { checkCount, checkRetry, toRetryPolicy } from '../../retry/backoff.js';
import { type RetryOptions, type RetryPolicy } from '../retry.js';
import { checkSchema, type Schema } from '../schema.js';
import { MAX_MESSAGE_SIZE } from '../size.js';
import { JSON_CODEC, toFrame, type Codec, type Frame } from './codec.js';
import type { HandshakeConnection } from './handshake.js';
import { argumentsFor, type SocketConstructor } from './runtime.js';

export interface HeartbeatOptions<Out> {
  message: Out;
  /** Milliseconds between heartbeats. Default: 30,000. */
  interval?: number | undefined;
  /** The connection is dead if nothing arrives within this many ms of a heartbeat. May be `Infinity`. Default: 10,000. */
  timeout?: number | undefined;
}

/** @inline */
export interface FrameHeartbeat extends Omit<HeartbeatOptions<never>, 'message'> {
  /** Sent as it is, past the codec. */
  frame: Frame;
  message?: undefined;
}

export interface EventSocketOptions<In, Out> {
  /** The constructor. Default: the global one. Node 20 has none: pass that of the `ws` package. */
  WebSocket?: SocketConstructor | undefined;
  /** A function is asked on every attempt, and may be async. */
  protocols?: PerAttempt<string | string[]> | undefined;
  /** For the upgrade request. A function is asked on every attempt, and may be async. Browsers can't send any. */
  headers?: PerAttempt<Record<string, string>> | undefined;
  /** Default: JSON. */
  codec?: Codec<In, Out> | undefined;
  /** Picks frames that only show that the link is alive, and are not decoded. The default codec ignores empty ones. */
  ignore?: ((frame: string | ArrayBuffer) => unknown) | undefined;
  /** Checks each decoded message. One that fails is dropped, with an `invalid` error. */
  schema?: Schema<In> | undefined;
  /** Gives a message's key. A topic with that `key` and no `match` gets the message by one look-up. */
  route?: ((message: In) => unknown) | undefined;
  /** Milliseconds for one attempt, from asking for the URL to the end of the handshake. Default: 10,000. */
  connectTimeout?: number | undefined;
  retry?: RetryOptions | undefined;
  /** Has a `message`, or a `frame` in its place. Default: none. */
  heartbeat?: HeartbeatOptions<NoInfer<Out>> | FrameHeartbeat | undefined;
  /** Runs on every connection, before topics and the queue. If it throws or rejects, the attempt has failed. */
  handshake?: ((connection: HandshakeConnection<In, Out>) => unknown) | undefined;
  /** How many messages may wait in the queue. Default: 1,000. */
  queueLimit?: number | undefined;
  /** While `bufferedAmount` is above this many bytes, messages wait in the queue. Default: no limit. */
  maxBuffered?: number | undefined;
  /** The largest incoming frame, in bytes. Default: 16 MiB. */
  maxMessageSize?: number | undefined;
  /** Disconnects after this many ms without subscribers or requests, until the next use. Default: never. */
  closeWhenIdle?: number | undefined;
}

type Defaulted = keyof typeof DEFAULTS;

export type Settings<In, Out> = Omit<EventSocketOptions<In, Out>, Defaulted | 'retry' | 'heartbeat'> & {
  [Name in Defaulted]: NonNullable<EventSocketOptions<In, Out>[Name]>;
} & {
  retry: RetryPolicy;
  heartbeat: { message: Out | undefined; frame: Frame | undefined; interval: number; timeout: number } | undefined;
};

const checkPeriod = /* @__PURE__ */ checkNumber('from 1 to 2147483647 ms', (value) => value >= 1 && value < 2 ** 31);

/** The result of a function is checked on each attempt. */
function unlessFunction(check: Check): Check {
  return (value, name) => typeof value === 'function' || check(value, name);
}

export function toProtocols(value: unknown, name: string): string[] {
  const protocols = [value ?? []].flat();
  if (protocols.every(isToken) && new Set(protocols).size === protocols.length) return protocols as string[];
  // Not quoted: a subprotocol is another place for a token.
  throw new TypeError(`${name} must be distinct HTTP tokens`);
}

const CHECKS: Record<keyof EventSocketOptions<never, never>, Check> = {
  WebSocket: checkFunction,
  protocols: /* @__PURE__ */ unlessFunction(toProtocols),
  headers: /* @__PURE__ */ unlessFunction(toHeaders),
  codec(value, name) {
    if (!hasMethods(value, 'encode', 'decode')) refuse(name, 'an object with encode and decode', value);
  },
  ignore: checkFunction,
  schema: checkSchema,
  route: checkFunction,
  connectTimeout: checkTimeout,
  retry: checkRetry,
  heartbeat(value, name) {
    const timeout: Check = (ms, name) => ms === Infinity || checkPeriod(ms, name);
    checkOptions(value, { message() {}, frame: toFrame, interval: checkPeriod, timeout }, name);
    const { message, frame } = value as Partial<FrameHeartbeat>;
    if (frame === undefined ? !('message' in (value as object)) : message !== undefined)
      refuse(`${name}.message`, 'the message to send, unless there is a frame', message);
  },
  handshake: checkFunction,
  queueLimit: checkCount,
  maxBuffered: checkCount,
  maxMessageSize: checkLimit,
  closeWhenIdle: checkTimeout,
};

const DEFAULTS = {
  codec: JSON_CODEC,
  connectTimeout: 10_000,
  queueLimit: 1000,
  maxBuffered: Infinity,
  maxMessageSize: MAX_MESSAGE_SIZE,
  closeWhenIdle: Infinity,
};

export function toSettings<In, Out>(options: EventSocketOptions<In, Out>): Settings<In, Out> {
  checkOptions(options, CHECKS);
  const { WebSocket = globalThis.WebSocket, headers, retry, heartbeat } = options;
  // Where the constructor is known already, so is whether it can send them.
  if (WebSocket) argumentsFor(WebSocket, [], headers);
  const settings: Record<string, unknown> = { ...DEFAULTS };
  for (const name in CHECKS) settings[name] = options[name as keyof typeof CHECKS] ?? settings[name];
  settings.retry = toRetryPolicy(retry);
  if (heartbeat) {
    const { message, frame, interval = 30_000, timeout = 10_000 } = heartbeat as FrameHeartbeat;
    settings.heartbeat = { message, frame, interval, timeout };
  }
  if (Array.isArray(options.protocols)) settings.protocols = [...options.protocols];
  return settings as Settings<In, Out>;
}
