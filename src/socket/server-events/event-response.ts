import { after } from '../../zone/zone.js';
import { redact, SocketError, type RefusedResponse } from '../socket-error.js';

/** How much of a refusal's body is kept, in bytes. */
const MAX_BODY_SIZE = 64_000;

/** How long a refusal's body may take, in ms. A server may leave it open for ever. */
const BODY_TIMEOUT = 1000;

/** How an error's message names the stream. */
export function streamName(url: string): string {
  return `The event stream of ${redact(url)}`;
}

/** Returns what is wrong with `response`, as the end of a sentence, or nothing if it is an event stream. */
export function findFault({ status, headers }: Response): string | undefined {
  if (status !== 200) return `was refused with status ${status}`;
  const type = headers.get('content-type')?.split(/[;,]/)[0]!.trim().toLowerCase();
  if (type !== 'text/event-stream') return `has the content type ${type || 'none'}, not text/event-stream`;
}

/** Reads the start of a refusal's body. If the body fails or stalls, the result has what had arrived. */
export async function readRefusal(response: Response): Promise<RefusedResponse> {
  const reader = response.body?.getReader();
  const decoder = new TextDecoder();
  const cancelTimer = after(BODY_TIMEOUT, () => void reader?.cancel().catch(() => {}));
  let body = '';
  for (let room = MAX_BODY_SIZE; room > 0;) {
    const chunk = (await reader?.read().catch(() => {}))?.value;
    if (!chunk) break;
    // In streaming mode, a character that the limit cuts in two is left out.
    body += decoder.decode(chunk.subarray(0, room), { stream: true });
    room -= chunk.length;
  }
  cancelTimer();
  return { status: response.status, headers: response.headers, body };
}

/** Returns the error that ends a stream after `failure`. It has the response of that failure, if there was one. */
export function gaveUpAfter(message: string, failure: SocketError | undefined): SocketError {
  const response = failure?.response;
  return Object.assign(new SocketError('gave-up', message, failure), response && { response });
}
