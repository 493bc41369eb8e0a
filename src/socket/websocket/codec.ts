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
    const frame = codec.encode(message);
    if (isFrame(frame)) return frame;
    throw new TypeError(`encode gave ${typeof frame}, and not text or binary data`);
  } catch (cause) {
    throw new SocketError('encode', "Couldn't encode a message", cause);
  }
}

/** Throws a `SocketError` if it can't. */
export function decode<In>(codec: Codec<In, never>, frame: string | ArrayBuffer, maxSize: number): In {
  if (isLargerThan(frame, maxSize)) {
    throw new SocketError('too-large', `Dropped a frame larger than maxMessageSize, ${maxSize} bytes`);
  }
  try {
    return codec.decode(frame);
  } catch (cause) {
    throw new SocketError('decode', "Couldn't decode a frame", cause);
  }
}

export function isLargerThan(frame: string | ArrayBuffer, bytes: number): boolean {
  if (typeof frame !== 'string') return frame.byteLength > bytes;
  // A UTF-16 unit takes one to three bytes, so most texts need no encoding to tell.
  return frame.length > bytes || (frame.length * 3 > bytes && new TextEncoder().encode(frame).length > bytes);
}

function isFrame(frame: unknown): boolean {
  // By tag, which also holds for data from another realm.
  return (
    typeof frame === 'string' ||
    ArrayBuffer.isView(frame) ||
    /ArrayBuffer|Blob|File/.test(Object.prototype.toString.call(frame))
  );
}
