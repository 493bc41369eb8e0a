import { Observable } from 'rxjs';
import { Disconnection, parseRetryAfter } from '../retry.js';
import { describe, redact, SocketError } from '../socket-error.js';

/** How an error's message names the stream. */
export function streamName(url: string): string {
  return `The event stream of ${redact(url)}`;
}

/**
 * Makes one request. It emits `'no-content'` for a 204, or else `'open'` and then each chunk of the body.
 * It fails with a `Disconnection`, or with a `SocketError` if the server has refused for good. Unsubscribing aborts it.
 */
export function fetchBody(url: string, init: RequestInit): Observable<'no-content' | 'open' | Uint8Array> {
  const name = streamName(url);
  return new Observable((subscriber) => {
    const controller = new AbortController();

    async function run(): Promise<void> {
      const response = await fetch(url, { ...init, signal: controller.signal });
      if (response.status === 204) return subscriber.next('no-content');
      const error = errorFor(response, name);
      if (error) return subscriber.error(error);
      subscriber.next('open');
      const reader = response.body?.getReader();
      for (let chunk; !subscriber.closed && (chunk = (await reader?.read())?.value);) subscriber.next(chunk);
    }

    run().then(
      () => subscriber.complete(),
      (failure: Error) => {
        // Node's message is always "fetch failed". The reason is in its `cause`.
        const reason = describe(failure?.cause ?? failure);
        subscriber.error(new Disconnection(new SocketError('connect', `${name} failed: ${reason}`)));
      },
    );
    return () => controller.abort();
  });
}

/** Returns nothing if the response is an event stream. */
function errorFor({ status, headers }: Response, name: string): Disconnection | SocketError | undefined {
  const refused = `${name} was refused with status ${status}`;
  if (status === 429 || status >= 500) {
    const failure = new Disconnection(new SocketError('connect', refused), { status });
    failure.requestedDelay = parseRetryAfter(headers.get('retry-after'));
    return failure;
  }
  if (status !== 200) return new SocketError('gave-up', refused);
  const type = headers.get('content-type')?.split(/[;,]/)[0]!.trim().toLowerCase();
  if (type !== 'text/event-stream')
    return new SocketError('gave-up', `${name} has the content type ${type || 'none'}, not text/event-stream`);
}
