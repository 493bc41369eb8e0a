import { groupBy } from '../tracker/records.js';

/** File names that routers and module resolution prescribe, and that say nothing without their folder. */
const GENERIC_NAME = /^\+?(index|page|layout|route)\./;

/**
 * Maps each site to its file name and line, with as many folders as it takes to tell its file from those of the other
 * sites.
 */
export function shortenSites(sites: Iterable<string>): Map<string, string> {
  const short = new Map<string, string>();
  for (const [name, namesakes] of groupBy(new Set(sites), (site) => tail(fileOf(site), 1))) {
    const files = new Set(namesakes.map((site) => tail(fileOf(site), Infinity)));
    let length = GENERIC_NAME.test(name) ? 2 : 1;
    while (new Set(Array.from(files, (file) => tail(file, length))).size < files.size) length++;
    for (const site of namesakes) short.set(site, tail(site, length));
  }
  return short;
}

function fileOf(site: string): string {
  return site.replace(/(:\d+)+$/, '');
}

/** The last `length` parts of a path, which may be one of Windows. */
function tail(path: string, length: number): string {
  return path.split(/[/\\]/).slice(-length).join('/');
}
