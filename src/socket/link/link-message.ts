import { isObject } from '../../errors/arguments.js';
import { SocketError } from '../socket-error.js';

/** What `linkBus` sends. A later version may add fields, but never changes the meaning of these. */
export interface LinkMessage {
  /** The version of the format. Its presence marks the message as a link's. */
  belfry: number;
  type: string;
  value?: unknown;
  /** The ids of the buses that the event has been raised on, the first one first. */
  via: string[];
}

export const LINK_VERSION = 1;

/** Gives `undefined` for other traffic on the channel, and a `SocketError` for a link's message that is malformed. */
export function readLinkMessage(data: unknown): LinkMessage | SocketError | undefined {
  if (!isObject(data) || !('belfry' in data)) return;
  const { belfry, type, via } = data as Record<keyof LinkMessage, unknown>;
  const malformed = (fault: string): SocketError =>
    new SocketError('malformed-link-message', `Dropped a link message: ${fault}`);
  if (!Number.isInteger(belfry) || (belfry as number) < 1) return malformed("'belfry' must be a version from 1");
  if (typeof type !== 'string') return malformed("'type' must be a string");
  if (!Array.isArray(via) || !via.every((id) => typeof id === 'string'))
    return malformed("'via' must be an array of strings");
  return data as LinkMessage;
}
