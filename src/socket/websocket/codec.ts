import { refuse } from '../../errors/arguments.js';
import { isLargerThan, tooLarge } from '../size.js';
import { SocketError } from '../socket-error.js';

/**
 * What `encode` may return.
 * @inline
 */
export type Frame = string | ArrayBuffer | ArrayBufferView | Blob;

export interface Codec<In, Out> {
  encode(message: Out): Frame;
  /** Receives text as a string and binary data as an `ArrayBuffer`, in Node too. It may throw to reject the frame. */
  decode(frame: string | ArrayBuffer): In;
}

/**
 * A codec for a protocol that puts several messages in one frame.
 * @inline
 */
export interface MultiMessageCodec<In, Out> {
  encode(message: Out): Frame;
  /** Replaces `decode`, and returns any number of messages. If it throws, the whole frame is dropped. */
  decodeAll(frame: string | ArrayBuffer): Iterable<In>;
}

/** @inline */
export type AnyCodec<In, Out> = Codec<In, Out> | MultiMessageCodec<In, Out>;

export const JSON_CODEC: Codec<unknown, unknown> = {
  encode: (message) => JSON.stringify(message),
  decode: (frame): unknown =>
    JSON.parse(typeof frame === 'string' ? frame : new TextDecoder('utf-8', { fatal: true }).decode(frame)),
};

/** Throws a `SocketError` if it can't. */
export function encode<Out>(codec: AnyCodec<unknown, Out>, message: Out): Frame {
  try {
    return toFrame(codec.encode(message), 'The result of encode');
  } catch (cause) {
    throw new SocketError('encode', "Couldn't encode a message", cause);
  }
}

/** Returns the messages of `frame`. Throws a `SocketError` if it can't. */
export function decode(codec: AnyCodec<unknown, never>, frame: string | ArrayBuffer, maxSize: number): unknown[] {
  if (isLargerThan(frame, maxSize)) throw tooLarge('a frame', maxSize);
  try {
    // `decode` comes first, since some libraries that serve as a codec have a `decodeAll` with another meaning.
    return (codec as Partial<Codec<unknown, never>>).decode
      ? [(codec as Codec<unknown, never>).decode(frame)]
      : [...(codec as MultiMessageCodec<unknown, never>).decodeAll(frame)];
  } catch (cause) {
    throw new SocketError('decode', "Couldn't decode a frame", cause);
  }
}

/** Servers and proxies send empty frames to keep a connection open, and those are not valid JSON. */
export function isPadding(codec: AnyCodec<unknown, never>, frame: string | ArrayBuffer): boolean {
  return codec === JSON_CODEC && !isLargerThan(frame, 0);
}

/** Copies binary data, since its owner may fill the buffer again while the frame is still queued. */
export function toFrame(data: unknown, name: string): Frame {
  if (typeof data === 'string') return data;
  // The view's own `slice` won't do: a `DataView` has none, and that of a `Buffer` doesn't copy.
  if (ArrayBuffer.isView(data)) return Uint8Array.prototype.slice.call('length' in data ? data : bytesOf(data));
  // Unlike `instanceof`, the tag also identifies data from another realm, such as an iframe.
  const tag = Object.prototype.toString.call(data);
  if (/ArrayBuffer/.test(tag)) return bytesOf(data as ArrayBuffer).slice().buffer;
  return /Blob|File/.test(tag) ? (data as Blob) : refuse(name, 'text or binary data', data);
}

/** Returns a value that is the same for equal frames. A `Blob` can't be read at once, so it equals only itself. */
export function fingerprint(frame: Frame): unknown {
  return typeof frame === 'string' ? `"${frame}` : 'byteLength' in frame ? bytesOf(frame).join() : frame;
}

function bytesOf(data: ArrayBuffer | ArrayBufferView): Uint8Array {
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}
