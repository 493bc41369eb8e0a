import { isDirect, nextToRead, siteIn } from './stack.js';
import { withVersions } from './webpack-eval.js';

const DEEPEST = 200;
const MAX_REMEMBERED = 1000;
const UNKNOWN = 'unknown';

/** By stack, so that a line that subscribes again and again is parsed and mapped once. */
const remembered = new Map<string, Site>();

/** Where a subscription was made. It is the served position until `resolve` has read the source maps. */
export class Site {
  /** `file:line`. */
  label = UNKNOWN;
  /** The user's code made the call itself, and not through a library. */
  direct = false;
  /** No map is left that could change these. */
  resolved = false;

  readonly #stack: string;
  readonly #skip: number;
  readonly #waiting: (() => void)[] = [];
  #resolving: Promise<void> | undefined;

  constructor(stack: string, skip: number) {
    this.#stack = stack;
    this.#skip = skip;
    this.#update();
  }

  /** Never rejects. It gives up, for now, if diagnostics are turned off. */
  resolve(): Promise<void> {
    return (this.#resolving ??= this.#readMaps().then(() => {
      this.#update();
      for (const callback of this.#waiting) callback();
      this.#waiting.length = 0;
      this.#resolving = undefined;
    }));
  }

  /** Calls back at once if there is nothing to wait for, and always in the order of asking. `callback` must not throw. */
  whenResolved(callback: () => void): void {
    if (this.resolved && !this.#waiting.length) return callback();
    this.#waiting.push(callback);
    void this.resolve();
  }

  async #readMaps(): Promise<void> {
    for (let script; (script = nextToRead(this.#stack, this.#skip));) {
      await script.read();
      if (script.unread) return;
    }
  }

  #update(): void {
    this.label = siteIn(this.#stack, this.#skip) ?? UNKNOWN;
    this.direct = isDirect(this.#stack, this.#skip);
    this.resolved = !nextToRead(this.#stack, this.#skip);
  }
}

/** `skip` counts the frames between this function and the user's call. */
export function captureSite(skip: number): Site {
  const { stackTraceLimit } = Error;
  try {
    // Every frame costs time, and the first few nearly always hold the answer. Until a map says so, they may not.
    Error.stackTraceLimit = skip + 2;
    // Read at once: an unread stack holds on to the functions and receivers of its frames.
    const near = siteOf(new Error().stack, skip + 1);
    if (near.resolved && near.label !== UNKNOWN) return near;
    Error.stackTraceLimit = DEEPEST;
    const site = siteOf(new Error().stack, skip + 1);
    if (site.resolved && !near.resolved) void near.resolve();
    return site;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function siteOf(text: unknown, skip: number): Site {
  // A tool may have set `Error.prepareStackTrace` to give something else.
  const stack = withVersions(typeof text === 'string' ? text : '');
  const key = `${skip}${stack}`;
  if (!remembered.has(key)) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(key, new Site(stack, skip));
  }
  return remembered.get(key)!;
}
