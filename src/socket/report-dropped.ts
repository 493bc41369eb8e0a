import { config } from 'rxjs';
import { report } from '../errors/report.js';
import type { SocketError } from './socket-error.js';

/**
 * Reports an error that a peer can cause, when the app has no handler for it. In a browser it is uncaught, like any
 * other report. On a server that would let a peer end the process, so there it is logged.
 */
export function reportDropped(error: SocketError): void {
  if (config.onUnhandledError || !globalThis.process?.pid) report(error);
  else logDropped(error);
}

/** Logs only the error's message, since its `cause` and `issues` may hold all that the peer sent. */
export function logDropped(error: SocketError): void {
  console.error(String(error));
}
