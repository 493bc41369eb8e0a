import { findProbe } from '../../probe/probe.js';

/** The time limit for each request, in milliseconds. */
const TIMEOUT = 10_000;

/** Thrown when diagnostics have been turned off. Unlike a download that failed, this one may be tried again later. */
export class DiagnosticsOffError extends Error {}

export interface Download {
  readonly text: string;
  readonly headers: Headers;
}

/** Prefers the cached script, since after an edit a development server has another version at the same URL. */
export const downloadScript = (url: string): Promise<Download> => download(url, 'force-cache');

/** Revalidates the map, since a cached one may belong to an earlier build. */
export const downloadMap = (url: string): Promise<Download> => download(url, 'no-cache');

async function download(url: string, cache: RequestCache): Promise<Download> {
  // The app may have wrapped `fetch`, so it must not be called in the middle of the user's `subscribe`.
  await Promise.resolve();
  if (!findProbe()) throw new DiagnosticsOffError();
  // Both settings prevent a redirect to another origin.
  const guard: RequestInit = new URL(url).origin === location.origin ? { mode: 'same-origin' } : { redirect: 'error' };
  const response = await fetch(url, { ...guard, cache, signal: AbortSignal.timeout(TIMEOUT) });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return { text: await response.text(), headers: response.headers };
}
