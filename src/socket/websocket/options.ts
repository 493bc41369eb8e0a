import {
  checkFunction,
  checkLimit,
  checkNumber,
  checkOptions,
  hasMethods,
  refuse,
  type Check,
} from '../../errors/arguments.js';
import { isToken, toHeaders } from '../headers.js';
import type { PerAttempt } from '../per-attempt.js';
import { checkCount, MAX_DELAY } from '../../retry/backoff.js';
import { ENGINE_CHECKS, toEngineSettings, type EngineSettings } from '../engine/options.js';
import type { RetryOptions } from '../retry.js';
import { checkSchema, type Schema } from '../schema.js';
import { MAX_MESSAGE_SIZE } from '../size.js';
import { JSON_CODEC, toFrame, type AnyCodec, type Codec, type Frame } from './codec.js';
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
  /** Sent as it is, without the codec. */
  frame: Frame;
  message?: undefined;
}

/**
 * A heartbeat that sends nothing, for a server that sends its own.
 * @inline
 */
export interface ListeningHeartbeat {
  /** The connection is dead if nothing arrives for this many ms. Default: 10,000. */
  timeout?: number | undefined;
  interval?: undefined;
  message?: undefined;
  frame?: undefined;
}

/** @typeParam C The type of `codec`. The constructor also accepts one with `decodeAll` in place of `decode`. */
export interface EventSocketOptions<In, Out, C = Codec<In, Out>> {
  /** The constructor to use. Default: the global one. Node 20 has none, so pass that of the `ws` package there. */
  WebSocket?: SocketConstructor | undefined;
  /** The subprotocols. A function is called for every attempt, and may be async. */
  protocols?: PerAttempt<string | string[]> | undefined;
  /** Headers for the upgrade request, which browsers can't send. A function is called as for `protocols`. */
  headers?: PerAttempt<Record<string, string>> | undefined;
  /** Converts between messages and frames. Default: JSON. */
  codec?: C | undefined;
  /** Returns true for a frame that should not be decoded, such as a `pong`. The default codec ignores empty frames. */
  ignore?: ((frame: string | ArrayBuffer) => unknown) | undefined;
  /** Checks each decoded message. One that fails is dropped, with an `invalid` error. */
  schema?: Schema<In> | undefined;
  /** Returns a message's key. One look-up then finds the topics and requests that have that `key` and no `match`. */
  route?: ((message: In) => unknown) | undefined;
  /** The time limit of one attempt in ms, from getting the URL to the end of the handshake. Default: 10,000. */
  connectTimeout?: number | undefined;
  retry?: RetryOptions | undefined;
  /** Detects a dead connection. It sends its `message` or its `frame`. With neither, it only listens. Default: none. */
  heartbeat?: HeartbeatOptions<NoInfer<Out>> | FrameHeartbeat | ListeningHeartbeat | undefined;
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

/** The options with their defaults filled in. */
export type Settings<In, Out> = EngineSettings &
  Pick<
    EventSocketOptions<In, Out>,
    'WebSocket' | 'protocols' | 'headers' | 'ignore' | 'schema' | 'route' | 'handshake'
  > & {
    codec: AnyCodec<In, Out>;
    maxBuffered: number;
    maxMessageSize: number;
    heartbeat?: { sends: boolean; message?: Out; frame?: Frame; interval: number; timeout: number };
  };

const checkPeriod = /* @__PURE__ */ checkNumber('from 1 to 2147483647 ms', (value) => value >= 1 && value <= MAX_DELAY);

/** A function passes here, because its result is checked on each attempt. */
function unlessFunction(check: Check): Check {
  return (value, name) => typeof value === 'function' || check(value, name);
}

export function toProtocols(value: unknown, name: string): string[] {
  const protocols = [value ?? []].flat();
  if (protocols.every(isToken) && new Set(protocols).size === protocols.length) return protocols as string[];
  // The value isn't quoted, because apps put access tokens in subprotocols.
  throw new TypeError(`${name} must be distinct HTTP tokens`);
}

const CHECKS = {
  WebSocket: checkFunction,
  protocols: /* @__PURE__ */ unlessFunction(toProtocols),
  headers: /* @__PURE__ */ unlessFunction(toHeaders),
  codec(value: unknown, name: string): void {
    if (!hasMethods(value, 'encode', 'decode') && !hasMethods(value, 'encode', 'decodeAll'))
      refuse(name, 'an object with encode and decode, or encode and decodeAll', value);
  },
  ignore: checkFunction,
  schema: checkSchema,
  route: checkFunction,
  heartbeat(value: unknown, name: string): void {
    const checkTimeout: Check = (ms, name) => ms === Infinity || checkPeriod(ms, name);
    checkOptions(value, { message() {}, frame: toFrame, interval: checkPeriod, timeout: checkTimeout }, name);
    const { message, frame, interval, timeout } = value as Partial<FrameHeartbeat>;
    // An interval alone shows that the caller meant to send something.
    const isMissing = !sends(value as object) && interval && !timeout;
    if (isMissing || (frame !== undefined && message !== undefined))
      refuse(`${name}.message`, 'the message to send, unless there is a frame', message);
  },
  handshake: checkFunction,
  maxBuffered: checkCount,
  maxMessageSize: checkLimit,
};

function sends(heartbeat: { frame?: unknown; timeout?: unknown }): boolean {
  // A codec may have a frame for the message `undefined`.
  return 'message' in heartbeat || heartbeat.frame !== undefined;
}

export function toSettings<In, Out>(options: EventSocketOptions<In, Out>): Settings<In, Out> {
  // A second argument that is no object may be a subprotocol that holds a token, so the error doesn't quote it.
  if (typeof options === 'string')
    throw new TypeError('options must be an object. Subprotocols go in options.protocols');
  checkOptions(options, { ...CHECKS, ...ENGINE_CHECKS });
  const { WebSocket, protocols, headers, ignore, schema, route, handshake, heartbeat } = options;
  const { codec = JSON_CODEC, maxBuffered = Infinity, maxMessageSize = MAX_MESSAGE_SIZE } = options;
  const known = WebSocket ?? globalThis.WebSocket;
  // This throws now if the constructor can't send headers.
  if (known) argumentsFor(known, [], headers);
  const { message, frame, interval = 30_000, timeout = 10_000 } = (heartbeat ?? {}) as Partial<FrameHeartbeat>;
  return {
    ...toEngineSettings(options),
    ...{ WebSocket, headers, ignore, schema, route, handshake, maxBuffered, maxMessageSize },
    protocols: Array.isArray(protocols) ? [...protocols] : protocols,
    codec: codec as AnyCodec<In, Out>,
    heartbeat: heartbeat && { sends: sends(heartbeat), message, frame, interval, timeout },
  };
}
