import type { Subscription } from 'rxjs';
import { afterAwakeTime } from '../awake-timer.js';
import { Disconnection, parseRetryAfter } from '../retry.js';
import { describe, SocketError, type SocketErrorCode } from '../socket-error.js';
import { findFault, readRefusal, streamName } from './event-response.js';

export interface AttemptSettings {
  readonly connectTimeout: number;
  readonly idleTimeout: number;
  readonly retryStatuses: readonly number[];
}

/** Receives what happens to one request, for as long as its attempt lasts. */
export interface ResponseListener {
  /** The response's headers have come, and it is an event stream. */
  onOpen(): void;
  onChunk(chunk: Uint8Array): void;
  onBodyEnd(): void;
  /** The server has replied with status 204. */
  onNoContent(): void;
  /** The request has failed in a way that another might not. */
  onDrop(end: Disconnection): void;
  /** The server has refused for good. */
  onRefusal(error: SocketError): void;
}

/**
 * Starts the time limit of one attempt, and returns the function that sends its request. Ending `attempt` aborts it.
 * The two steps are apart because the time that the `request` option takes counts towards `connectTimeout`.
 */
export function startAttempt(
  attempt: Subscription,
  url: string,
  { connectTimeout, idleTimeout, retryStatuses }: AttemptSettings,
  listener: ResponseListener,
): (init: RequestInit) => void {
  const name = streamName(url);
  const controller = new AbortController();
  let cancelTimer = afterAwakeTime(connectTimeout, () =>
    drop('connect-timeout', `didn't answer within ${connectTimeout} ms`),
  );

  function drop(code: SocketErrorCode, text: string): void {
    if (!attempt.closed) listener.onDrop(new Disconnection(new SocketError(code, `${name} ${text}`)));
  }

  function expectMore(): void {
    cancelTimer();
    cancelTimer = afterAwakeTime(idleTimeout, () => drop('heartbeat-timeout', `sent nothing for ${idleTimeout} ms`));
  }

  async function refuse(refused: Response, fault: string): Promise<void> {
    cancelTimer();
    const response = await readRefusal(refused);
    if (attempt.closed) return;
    const { status, headers } = response;
    const isTemporary = status === 429 || status >= 500 || retryStatuses.includes(status);
    const error = Object.assign(new SocketError(isTemporary ? 'connect' : 'gave-up', `${name} ${fault}`), { response });
    if (!isTemporary) return listener.onRefusal(error);
    const requestedDelay = parseRetryAfter(headers.get('retry-after'));
    listener.onDrop(Object.assign(new Disconnection(error, { status }), { requestedDelay }));
  }

  async function run(init: RequestInit): Promise<void> {
    const response = await fetch(url, { ...init, signal: controller.signal });
    if (attempt.closed) return;
    if (response.status === 204) return listener.onNoContent();
    const fault = findFault(response);
    if (fault) return refuse(response, fault);
    const reader = response.body?.getReader();
    expectMore();
    listener.onOpen();
    while (!attempt.closed) {
      const chunk = (await reader?.read())?.value;
      if (attempt.closed) return;
      if (!chunk) return listener.onBodyEnd();
      expectMore();
      listener.onChunk(chunk);
    }
  }

  attempt.add(() => {
    cancelTimer();
    controller.abort();
  });
  // Node's message is always "fetch failed". The reason is in its `cause`.
  return (init) =>
    void run(init).catch((failure: Error) => drop('connect', `failed: ${describe(failure?.cause ?? failure)}`));
}
