import type { Subscriber } from 'rxjs';
import type { SocketError } from '../socket-error.js';
import type { RequestOptions } from './request.js';
import type { Outgoing } from './send-queue.js';

/** A message that waits for a reply. It is a class because thousands may be pending, and closures take more memory. */
export class OutgoingRequest<Out, Frame> implements Outgoing<Out, Frame> {
  readonly message: Out;
  readonly frame: Frame;
  readonly reply: Subscriber<unknown>;
  readonly whenDisconnected: RequestOptions['whenDisconnected'];
  isSent = false;
  #onFirstSent: (() => void) | undefined;

  constructor(
    message: Out,
    frame: Frame,
    reply: Subscriber<unknown>,
    whenDisconnected: RequestOptions['whenDisconnected'],
    onFirstSent: (() => void) | undefined,
  ) {
    this.message = message;
    this.frame = frame;
    this.reply = reply;
    this.whenDisconnected = whenDisconnected;
    this.#onFirstSent = onFirstSent;
  }

  get resend(): boolean {
    return this.whenDisconnected === 'resend';
  }

  onSent(): void {
    this.isSent = true;
    this.#onFirstSent?.();
    this.#onFirstSent = undefined;
  }

  onRefused(error: SocketError): void {
    this.reply.error(error);
  }
}
