import { traceSegment, type TraceMap } from '@jridgewell/trace-mapping';
import { Interrupted } from './download.js';
import { findMap, readMap } from './source-map.js';
import { EVALUATED, findEvaluatedMap } from './webpack-eval.js';

/** A place in a source file. */
export interface Original {
  readonly file: string;
  readonly line: number;
  /** The file as the map spells it. As a URL, it has lost each `../` that climbs above the server's root. */
  readonly source: string;
}

const scripts = new Map<string, Script>();

/** One version of a script, and its source map. */
export class Script {
  /** It is without a hash, but has the query that tells one version from the next. */
  readonly #url: string;
  #mapUrl: string | undefined;
  #map: TraceMap | undefined;
  #reading: Promise<void> | undefined;

  /** It may have a map that has yet to be read. */
  unread: boolean;
  /** A stack has shown a line of it that is longer than anyone writes. */
  minified = false;

  static at(url: string): Script {
    if (!scripts.has(url)) scripts.set(url, new Script(url));
    return scripts.get(url)!;
  }

  private constructor(url: string) {
    this.#url = url;
    // Outside a browser, mapping is up to the runtime. A script that is inline in the page has no map.
    this.unread =
      typeof location !== 'undefined' &&
      /^(https?|webpack-internal):/.test(url) &&
      url !== location.href.replace(/#.*/, '');
  }

  /** Never rejects. The script stays unread only if diagnostics are turned off first. */
  read(): Promise<void> {
    return (this.#reading ??= this.#load().then(
      () => this.#finish(),
      (error) => (error instanceof Interrupted ? (this.#reading = undefined) : this.#finish()),
    ));
  }

  /** Lines and columns count from 1, as in every browser's stacks. */
  originalAt(line: number, column: number): Original | undefined {
    const map = this.#map;
    const segment = map && line > 0 ? traceSegment(map, line - 1, column - 1) : null;
    if (!map || !segment || segment.length === 1) return;
    const source = map.sources[segment[1]];
    return source && typeof source === 'string'
      ? { file: map.resolvedSources[segment[1]]!, line: segment[2] + 1, source }
      : undefined;
  }

  async #load(): Promise<void> {
    const url = this.#url;
    this.#mapUrl ??= await (url.startsWith(EVALUATED) ? findEvaluatedMap(url) : findMap(url));
    if (this.#mapUrl) this.#map = await readMap(this.#mapUrl, url);
  }

  #finish(): void {
    this.unread = false;
    this.#mapUrl = undefined;
  }
}
