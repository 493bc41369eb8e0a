import { isObject } from '../../errors/arguments.js';
import { SocketError } from '../socket-error.js';

/** What `linkBus` sends. A later version may add fields, but never changes the meaning of these. */
export interface LinkMessage {
  /** The version of the format. Its presence marks the message as a link's. */
  belfry: number;
  type: string;
  value?: unknown;
  /** The ids of the buses that have raised the event, in order. */
  via: string[];
}

export const LINK_VERSION = 1;

/** Whether `data` is meant for a link. A channel may carry other messages too. */
export function isForLink(data: unknown): data is object {
  return isObject(data) && 'belfry' in data;
}

/** Returns `data` if it is well formed, and an error if it isn't. */
export function readLinkMessage(data: object): LinkMessage | SocketError {
  const { belfry, type, via } = data as Record<keyof LinkMessage, unknown>;
  const malformed = (problem: string): SocketError =>
    new SocketError('malformed-link-message', `Dropped a link message: ${problem}`);
  if (!Number.isInteger(belfry) || (belfry as number) < 1) return malformed("'belfry' must be a version from 1");
  if (typeof type !== 'string') return malformed("'type' must be a string");
  // Unlike `every`, `findIndex` stops at a hole. A port can carry an array of billions of holes in a few bytes.
  if (!Array.isArray(via) || via.findIndex((id) => typeof id !== 'string') >= 0)
    return malformed("'via' must be an array of strings");
  return data as LinkMessage;
}
