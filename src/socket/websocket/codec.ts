import { refuse } from '../../errors/arguments.js';
import { isLargerThan, tooLarge } from '../size.js';
import { SocketError } from '../socket-error.js';

/**
 * What a codec may put on the wire.
 * @inline
 */
export type Frame = string | ArrayBuffer | ArrayBufferView | Blob;

export interface Codec<In, Out> {
  encode(message: Out): Frame;
  /** Gets text as a string and binary as an `ArrayBuffer`, in Node as in the browser. May throw to reject it. */
  decode(frame: string | ArrayBuffer): In;
}

export const JSON_CODEC: Codec<unknown, unknown> = {
  encode: (message) => JSON.stringify(message),
  decode: (frame): unknown =>
    JSON.parse(typeof frame === 'string' ? frame : new TextDecoder('utf-8', { fatal: true }).decode(frame)),
};

/** Throws a `SocketError` if it can't. */
export function encode<Out>(codec: Codec<unknown, Out>, message: Out): Frame {
  try {
    return toFrame(codec.encode(message), 'The result of encode');
  } catch (cause) {
    throw new SocketError('encode', "Couldn't encode a message", cause);
  }
}

/** Throws a `SocketError` if it can't. */
export function decode(codec: Codec<unknown, never>, frame: string | ArrayBuffer, maxSize: number): unknown {
  if (isLargerThan(frame, maxSize)) throw tooLarge('a frame', maxSize);
  try {
    return codec.decode(frame);
  } catch (cause) {
    throw new SocketError('decode', "Couldn't decode a frame", cause);
  }
}

/** Servers and proxies send empty frames to keep a line open, and nothing is no JSON. */
export function isPadding(codec: Codec<unknown, never>, frame: string | ArrayBuffer): boolean {
  return codec === JSON_CODEC && !isLargerThan(frame, 0);
}

/** Copies binary data, since its owner may fill the buffer again while the frame still waits. A copy keeps its kind. */
export function toFrame(data: unknown, name: string): Frame {
  if (typeof data === 'string') return data;
  // Not its own `slice`, which a `DataView` lacks, and with which a `Buffer` copies nothing.
  if (ArrayBuffer.isView(data)) return Uint8Array.prototype.slice.call('length' in data ? data : bytesOf(data));
  // By tag, which also holds for data from another realm.
  const tag = Object.prototype.toString.call(data);
  if (/ArrayBuffer/.test(tag)) return bytesOf(data as ArrayBuffer).slice().buffer;
  return /Blob|File/.test(tag) ? (data as Blob) : refuse(name, 'text or binary data', data);
}

/** The same for equal results of `toFrame`. A `Blob` can't be read at once, so it equals only itself. */
export function fingerprint(frame: Frame): unknown {
  return typeof frame === 'string' ? `"${frame}` : 'byteLength' in frame ? bytesOf(frame).join() : frame;
}

function bytesOf(data: ArrayBuffer | ArrayBufferView): Uint8Array {
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}
