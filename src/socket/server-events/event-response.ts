import { Observable } from 'rxjs';
import { Disconnection } from '../retry.js';
import { describe, redact, SocketError } from '../socket-error.js';

/** An end that another attempt may get past, though not before `retryAfter` ms. */
export class Setback extends Disconnection {
  retryAfter = 0;
}

/**
 * One request. Emits the chunks of its body, and completes with it, or with `'no-content'` last for a 204.
 * Errors with a `Setback`, or with a `SocketError` if the server has refused for good. Unsubscribing aborts it.
 */
export function fetchBody(url: string, init: RequestInit): Observable<Uint8Array | 'no-content'> {
  const subject = `The event stream of ${redact(url)}`;
  return new Observable((subscriber) => {
    const controller = new AbortController();

    async function run(): Promise<void> {
      const response = await fetch(url, { ...init, signal: controller.signal });
      if (response.status === 204) return subscriber.next('no-content');
      const refusal = refusalIn(response, subject);
      if (refusal) return subscriber.error(refusal);
      const reader = response.body?.getReader();
      for (let chunk; !subscriber.closed && (chunk = (await reader?.read())?.value);) subscriber.next(chunk);
    }

    run().then(
      () => subscriber.complete(),
      (failure: Error) => {
        // Node says "fetch failed", and has the reason below that.
        const why = describe(failure?.cause ?? failure);
        subscriber.error(new Setback(new SocketError('connect', `${subject} failed: ${why}`)));
      },
    );
    return () => controller.abort();
  });
}

function refusalIn({ status, headers }: Response, subject: string): Setback | SocketError | undefined {
  const refused = `${subject} was refused with status ${status}`;
  if (status === 429 || status >= 500) {
    const setback = new Setback(new SocketError('connect', refused), { status });
    setback.retryAfter = toMilliseconds(headers.get('retry-after') ?? '');
    return setback;
  }
  if (status !== 200) return new SocketError('gave-up', refused);
  const type = headers.get('content-type')?.split(/[;,]/)[0]!.trim().toLowerCase();
  if (type !== 'text/event-stream')
    return new SocketError('gave-up', `${subject} has the content type ${type || 'none'}, not text/event-stream`);
}

/** `Retry-After` is a number of seconds, or a date. */
function toMilliseconds(retryAfter: string): number {
  const seconds = Number(retryAfter);
  return Math.max(0, Number.isNaN(seconds) ? Date.parse(retryAfter) - Date.now() || 0 : seconds * 1000);
}
