import { findProbe } from '../../probe/probe.js';

/** Whoever waits for a site waits this many ms at most for each request. */
const TIMEOUT = 10_000;

/** Diagnostics have been turned off. Unlike a failure, that is no reason not to ask again later. */
export class Interrupted extends Error {}

export interface Download {
  readonly text: string;
  readonly headers: Headers;
}

/** A script as the page loaded it. After an edit, a development server has another version at the same URL. */
export const downloadScript = (url: string): Promise<Download> => download(url, 'force-cache');

/** The browser has never loaded a map, so a cached one may be that of an earlier build. */
export const downloadMap = (url: string): Promise<Download> => download(url, 'no-cache');

async function download(url: string, cache: RequestCache): Promise<Download> {
  // Not in the middle of the user's call, since an app may have wrapped `fetch`.
  await Promise.resolve();
  if (!findProbe()) throw new Interrupted();
  // Either way, no redirect can lead to another origin.
  const guard: RequestInit = new URL(url).origin === location.origin ? { mode: 'same-origin' } : { redirect: 'error' };
  const response = await fetch(url, { ...guard, cache, signal: AbortSignal.timeout(TIMEOUT) });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return { text: await response.text(), headers: response.headers };
}
