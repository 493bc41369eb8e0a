// Socket.IO's acknowledgements, in both directions.
import type { Subscription } from 'rxjs';
import { report } from '../../errors/report.js';
import { describe, type SocketError } from '../socket-error.js';
import type { Call } from './adapter.js';
import { remoteError } from './errors.js';
import type { Socket } from './socket-io-client.js';

export type Acknowledge = (...args: unknown[]) => void;

/**
 * Emits `call`, and settles with its acknowledgement. The client's `emitWithAck` would drop all arguments but the first,
 * and keep a call that is never answered in memory.
 * @param wanted When it closes, the client forgets the call.
 */
export function invoke(socket: Socket, call: Call, errorFirst: boolean, wanted?: Subscription): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const id = socket.ids;
    const onAck: Acknowledge = (...args) => {
      const failure = isWrapped && (args.shift() as Error | null);
      const error = errorFirst && args.shift();
      if (failure) reject(failure);
      else if (error) reject(toRemoteError(error));
      else resolve(args[0]);
    };
    socket.emit(...call, onAck);
    // With `ackTimeout` or `retries`, the client wraps the callback, and passes an error of its own as the first argument.
    const isWrapped = socket.acks[id] !== onAck;
    if (!isWrapped) wanted?.add(() => delete socket.acks[id]);
  });
}

/** Without `errorFirst`, a server refuses a join by replying `false` or `{ error }`. */
export function refusalIn(reply: unknown): SocketError | undefined {
  const error = reply === false ? 'The server refused the join' : (reply as { error?: unknown } | null)?.error;
  return error ? toRemoteError(error) : undefined;
}

/**
 * Calls `handler`, and acknowledges the event with its result unless the connection has ended meanwhile. The server may
 * reuse acknowledgement ids on a new connection, so a late result could answer a different event.
 */
export async function answer(
  socket: Socket,
  handler: () => unknown,
  errorFirst: boolean,
  acknowledge?: Acknowledge,
): Promise<void> {
  const { id } = socket;
  const { engine } = socket.io;
  const reply: Acknowledge = (...args) => {
    if (socket.connected && socket.id === id && socket.io.engine === engine) acknowledge?.(...args);
  };
  try {
    const result = await handler();
    if (errorFirst) reply(null, result);
    else reply(result);
  } catch (error) {
    report(error);
    if (errorFirst) reply({ message: describe(error) });
  }
}

/** An `Error` that a server passes to an acknowledgement arrives as `{}`, since JSON leaves its message out. */
function toRemoteError(cause: unknown): SocketError {
  const hasMessage = typeof cause === 'string' || typeof (cause as Partial<Error>).message === 'string';
  return Object.assign(remoteError(hasMessage ? cause : 'The server replied with an error'), { cause });
}
