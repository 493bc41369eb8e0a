import { downloadScript, Interrupted } from './download.js';

// With an `eval-…-source-map` devtool, webpack runs each module from a string, under a URL that can't be fetched and
// that stays the same after a hot update. Its map is in that string, in one of the page's scripts.

export const EVALUATED = 'webpack-internal://';
const MODULE = /\/\/# sourceMappingURL=(data:[^\s\\]+)\\n\/\/# sourceURL=webpack-internal:\/\/(\/.*?)\\n/g;

/** The page's own scripts, the oldest first. Once read, each has the maps of its modules by path. */
const bundles = new Map<string, Promise<Map<string, string>> | undefined>();
let arrivals: PerformanceObserver | undefined;

/** Gives each such URL in `stack` a host that tells its version: how many scripts the page has loaded by now. */
export function withVersions(stack: string): string {
  if (!stack.includes(EVALUATED) || typeof document === 'undefined') return stack;
  if (!arrivals) {
    for (const { src } of document.scripts) note(src);
    noteEntries(performance.getEntriesByType('resource'));
    // That list stops at 250 entries, and webpack removes the elements that it adds.
    arrivals = new PerformanceObserver((list) => noteEntries(list.getEntries()));
    arrivals.observe({ type: 'resource' });
  }
  noteEntries(arrivals.takeRecords());
  return stack.replaceAll(EVALUATED, `${EVALUATED}${bundles.size}`);
}

/** The inline map of the module at `url`, which has its version. */
export async function findEvaluatedMap(url: string): Promise<string | undefined> {
  const [, version, path] = /^(\d*)(.*)/.exec(url.slice(EVALUATED.length))!;
  for (const bundle of [...bundles.keys()].slice(0, Number(version)).reverse()) {
    if (!bundles.get(bundle)) bundles.set(bundle, readBundle(bundle));
    const map = (await bundles.get(bundle))?.get(path!);
    if (map) return map;
  }
}

async function readBundle(url: string): Promise<Map<string, string>> {
  try {
    const { text } = await downloadScript(url);
    return new Map(Array.from(text.matchAll(MODULE), ([, map, path]) => [path!, map!]));
  } catch (error) {
    if (!(error instanceof Interrupted)) return new Map();
    bundles.set(url, undefined);
    throw error;
  }
}

function noteEntries(entries: PerformanceEntry[]): void {
  for (const { initiatorType, name } of entries as PerformanceResourceTiming[])
    if (initiatorType === 'script') note(name);
}

function note(url: string): void {
  if (url.startsWith(`${location.origin}/`) && !bundles.has(url)) bundles.set(url, undefined);
}
