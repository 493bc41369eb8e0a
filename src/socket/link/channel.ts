import type { Observable } from 'rxjs';
import type { ErrorHandler } from '../socket-error.js';

/** A port or a socket, reduced to what a link needs. */
export interface Channel {
  /** Completes when the channel has closed for good. */
  readonly messages: Observable<unknown>;
  /** Throws if the message can't be sent. */
  readonly post: (message: unknown) => void;
  /** Receives the link's errors if the link has no `onError`. */
  readonly onError: ErrorHandler;
}
