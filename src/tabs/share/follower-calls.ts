import { onAbort } from '../../lifetime/abort.js';
import { after } from '../../zone/zone.js';
import { clone } from '../clone.js';
import { randomId } from '../random-id.js';
import { TabsError } from '../tabs-error.js';
import { leaderLost } from './leader-calls.js';
import { fromFailure, unpack, type Call, type Request, type Result } from './messages.js';

/** @inline */
export interface CallOptions {
  /** When it aborts, the call rejects with its reason. */
  signal?: AbortSignal | undefined;
  /** After this many ms, the call rejects with the code `request-timeout`. Waiting for a leader counts. Default: no limit. */
  timeout?: number | undefined;
}

interface Pending {
  readonly call: Call;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** The calls that one tab has made, until they have a result. */
export class FollowerCalls {
  /** While there is a leader, all of these have been sent to it. While there is none, none has been run. */
  readonly #pending = new Map<string, Pending>();
  #send: ((request: Request) => void) | undefined;

  /** Throws if `args` can't be cloned, or `signal` has aborted. */
  call(name: string, args: unknown[], { signal, timeout = Infinity }: CallOptions): Promise<unknown> {
    if (signal?.aborted) throw signal.reason;
    const id = randomId();
    const call: Call = { type: 'call', id, name, args: clone(args, `The arguments of '${name}'`) };
    const cancel = (reason: unknown): void => {
      this.#pending.get(id)?.reject(reason);
      if (this.#pending.delete(id)) this.#send?.({ type: 'cancel', id });
    };
    const stopListening = signal && onAbort(signal, () => cancel(signal.reason));
    const stopTimer = after(timeout, () =>
      cancel(new TabsError('request-timeout', `'${name}' didn't return within ${timeout} ms`)),
    );
    return new Promise((resolve, reject) => {
      this.#pending.set(id, { call, resolve, reject });
      this.#send?.(call);
    }).finally(() => {
      stopListening?.();
      stopTimer();
    });
  }

  follow(send: (request: Request) => void): void {
    this.leaderLost();
    this.#send = send;
    for (const { call } of this.#pending.values()) send(call);
  }

  /** A leader that resigns has failed the calls that it started, so the rest can wait for the next one. */
  resigned(): void {
    this.#send = undefined;
  }

  /** Rejects the calls that were sent, since there is no knowing whether they have run. */
  leaderLost(): void {
    if (this.#send) this.rejectAll(leaderLost);
    this.#send = undefined;
  }

  settle(result: Result): void {
    const { id, failure } = result;
    const pending = this.#pending.get(id);
    this.#pending.delete(id);
    if (failure) pending?.reject(fromFailure(failure));
    else pending?.resolve(unpack(result));
  }

  rejectAll(createError: (name: string) => Error): void {
    for (const { call, reject } of this.#pending.values()) reject(createError(call.name));
    this.#pending.clear();
  }
}
