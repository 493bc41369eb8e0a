import { filter, identity, Observable, throwError, throwIfEmpty, timeout, type MonoTypeOperatorFunction } from 'rxjs';
import { checkFunction, checkOneOf, checkOptions, checkSignal, checkTimeout } from '../../errors/arguments.js';
import { nextEvent } from '../../stream/next-event.js';
import type { Sender } from './outbox.js';
import { ask, SocketError } from '../socket-error.js';

export interface RequestOptions {
  /** Milliseconds from the call, time in the queue included. Default: 30,000. */
  timeout?: number | undefined;
  signal?: AbortSignal | undefined;
  /**
   * What a missing or lost connection does. With `'wait'`, the default, the request is queued, and sent once.
   * `'reject'` fails at once. `'resend'` sends it on each new connection until it is answered.
   */
  whenDisconnected?: 'wait' | 'reject' | 'resend' | undefined;
}

/**
 * A promise of the first of `messages` that matches, once the request is on the wire.
 * `submit` sends or queues it, and returns what takes it back.
 */
export function awaitReply<In>(
  messages: Observable<In>,
  submit: (sender: Sender) => (() => void) | void,
  match: (message: In) => unknown,
  options: RequestOptions = {},
): Promise<In> {
  checkFunction(match, 'match');
  checkOptions(options, {
    timeout: checkTimeout,
    signal: checkSignal,
    whenDisconnected: checkOneOf('wait', 'reject', 'resend'),
  });
  const { timeout: ms = 30_000, signal } = options;
  const replies = new Observable<In>((subscriber) => {
    let sent = false;
    messages
      .pipe(
        filter((message) => sent && !!ask('match', 'match', () => match(message))),
        throwIfEmpty(() => new SocketError('closed', 'The connection closed before a reply came')),
      )
      .subscribe(subscriber);
    if (subscriber.closed) return;
    return submit({
      resend: options.whenDisconnected === 'resend',
      onSent: () => (sent = true),
      onRefused: (error) => subscriber.error(error),
    });
  });
  return nextEvent(replies.pipe(deadline(ms, () => new SocketError('request-timeout', `No reply within ${ms} ms`))), {
    signal,
  });
}

/** Fails unless the first value comes within `ms`, which may be `Infinity`. */
export function deadline<T>(ms: number, createError: () => Error): MonoTypeOperatorFunction<T> {
  return ms === Infinity ? identity : timeout({ first: ms, with: () => throwError(createError) });
}
