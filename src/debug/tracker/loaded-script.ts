import { traceSegment, type TraceMap } from '@jridgewell/trace-mapping';
import { DiagnosticsOffError } from './download.js';
import { findMap, readMap } from './source-map.js';
import { EVALUATED, findEvaluatedMap } from './webpack-eval.js';

/** A position in a source file. */
export interface SourcePosition {
  readonly file: string;
  readonly line: number;
  /** The path exactly as the source map gives it. `file` is a URL, which has lost any `../` above the server's root. */
  readonly source: string;
}

const scripts = new Map<string, LoadedScript>();

/** One version of a script that appears in stack traces, and its source map. */
export class LoadedScript {
  /** The URL has no hash, but keeps the query that distinguishes one version from the next. */
  readonly #url: string;
  #mapUrl: string | undefined;
  #map: TraceMap | undefined;
  #reading: Promise<void> | undefined;

  /** Whether the script may have a source map that hasn't been read yet. */
  unread: boolean;
  /** Whether a stack trace has shown a column so high that the script must be minified. */
  minified = false;

  static at(url: string): LoadedScript {
    if (!scripts.has(url)) scripts.set(url, new LoadedScript(url));
    return scripts.get(url)!;
  }

  private constructor(url: string) {
    this.#url = url;
    // Outside a browser, the runtime applies source maps itself. An inline script of the page has no map.
    this.unread =
      typeof location !== 'undefined' &&
      /^(https?|webpack-internal):/.test(url) &&
      url !== location.href.replace(/#.*/, '');
  }

  /** Loads the source map, and never rejects. The script stays unread only if diagnostics are turned off meanwhile. */
  read(): Promise<void> {
    return (this.#reading ??= this.#load().then(
      () => this.#finish(),
      (error) => (error instanceof DiagnosticsOffError ? (this.#reading = undefined) : this.#finish()),
    ));
  }

  /** Lines and columns count from 1, as in every browser's stacks. */
  originalAt(line: number, column: number): SourcePosition | undefined {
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
