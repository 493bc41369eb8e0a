import { readFileSync } from 'node:fs';

/** The source text at a site, so that no test depends on a line number. */
export function textAt(site) {
  const [, file, line] = /^(.*):(\d+)$/.exec(site);
  return readFileSync(file, 'utf8').split('\n')[line - 1].trim();
}
