import { Disconnection } from '../retry.js';
import { describe, SocketError } from '../socket-error.js';

/** An error that the server sent. It has the server's own message. */
export function remoteError(cause: unknown): SocketError {
  return Object.assign(new SocketError('remote', describe(cause)), { cause });
}

/** The end of a connection whose server has told the client not to come back. */
export function refusal(cause: unknown): Disconnection {
  const error = remoteError(cause);
  return new Disconnection(error, { code: 1000, reason: error.message, wasClean: true });
}

/** A failure to connect. The client's error isn't kept as the cause, since it may hold a URL with an access token. */
export function connectError(cause: unknown): SocketError {
  return new SocketError('connect', `The connection failed: ${describe(cause)}`);
}
