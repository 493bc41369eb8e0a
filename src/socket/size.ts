import { SocketError } from './socket-error.js';

export const MAX_MESSAGE_SIZE = 16_777_216;

export function isLargerThan(data: string | ArrayBuffer, bytes: number): boolean {
  if (typeof data !== 'string') return data.byteLength > bytes;
  // A UTF-16 unit takes one to three bytes, so most strings can be judged by their length, without encoding them.
  return data.length > bytes || (data.length * 3 > bytes && new TextEncoder().encode(data).length > bytes);
}

export function tooLarge(what: string, bytes: number): SocketError {
  return new SocketError('too-large', `Dropped ${what} larger than maxMessageSize, ${bytes} bytes`);
}
