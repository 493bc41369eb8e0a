import { downloadScript, DiagnosticsOffError } from './download.js';

// With an `eval-…-source-map` devtool, webpack runs each module from a string, under a URL that can't be fetched and
// that stays the same after a hot update. Its map is in that string, in one of the page's scripts.

export const EVALUATED = 'webpack-internal://';
const MODULE = /\/\/# sourceMappingURL=(data:[^\s\\]+)\\n\/\/# sourceURL=webpack-internal:\/\/(\/.*?)\\n/g;

/**
 * The page's same-origin scripts, oldest first. Once a script has been read, it has its modules' source maps by path.
 */
const bundles = new Map<string, Promise<Map<string, string>> | undefined>();
let scriptObserver: PerformanceObserver | undefined;

/** Inserts a version as the host of each such URL in `stack`. The version is the number of scripts loaded so far. */
export function withVersions(stack: string): string {
  if (!stack.includes(EVALUATED) || typeof document === 'undefined') return stack;
  if (!scriptObserver) {
    for (const { src } of document.scripts) addBundle(src);
    addBundles(performance.getEntriesByType('resource'));
    // An observer is needed because that list stops at 250 entries, and webpack removes the script elements that it
    // adds.
    scriptObserver = new PerformanceObserver((list) => addBundles(list.getEntries()));
    scriptObserver.observe({ type: 'resource' });
  }
  addBundles(scriptObserver.takeRecords());
  return stack.replaceAll(EVALUATED, `${EVALUATED}${bundles.size}`);
}

/** Returns the inline source map of the module at `url`, which must include the version from `withVersions`. */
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
    if (!(error instanceof DiagnosticsOffError)) return new Map();
    bundles.set(url, undefined);
    throw error;
  }
}

function addBundles(entries: PerformanceEntry[]): void {
  for (const { initiatorType, name } of entries as PerformanceResourceTiming[])
    if (initiatorType === 'script') addBundle(name);
}

function addBundle(url: string): void {
  if (url.startsWith(`${location.origin}/`) && !bundles.has(url)) bundles.set(url, undefined);
}
