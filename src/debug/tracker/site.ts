import { isDirect, nextToRead, siteIn } from './stack.js';
import { withVersions } from './webpack-eval.js';

const MAX_FRAMES = 200;
const MAX_CACHED_SITES = 1000;
const UNKNOWN = 'unknown';

/** Sites are cached, so that a line which subscribes repeatedly is parsed and mapped only once. */
const sitesByStack = new Map<string, Site>();

/** The call site of a subscription. It is a position in the served script until `resolve` has read the source maps. */
export class Site {
  /** `file:line`. */
  label = UNKNOWN;
  /** Whether the user's code called `subscribe` directly, and not through a library. */
  direct = false;
  /** Whether `label` and `direct` are final, because every source map that they depend on has been read. */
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

  /**
   * Reads the source maps, and never rejects. If diagnostics are turned off it stops, and can be called again later.
   */
  resolve(): Promise<void> {
    return (this.#resolving ??= this.#readMaps().then(() => {
      this.#update();
      for (const callback of this.#waiting) callback();
      this.#waiting.length = 0;
      this.#resolving = undefined;
    }));
  }

  /**
   * Calls `callback` once the source maps have been read, which may be now. Callbacks are called in the order in which
   * they were added, and must not throw.
   */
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

/**
 * Returns the call site of the running code. `skip` is the number of stack frames between this function and the user's.
 */
export function captureSite(skip: number): Site {
  const { stackTraceLimit } = Error;
  try {
    // Each stack frame costs time, so a short trace is tried first. It nearly always reaches the user's code.
    Error.stackTraceLimit = skip + 2;
    // The stack is read at once, because until then it keeps the functions and receivers of its frames alive.
    const shallow = siteOf(new Error().stack, skip + 1);
    if (shallow.resolved && shallow.label !== UNKNOWN) return shallow;
    Error.stackTraceLimit = MAX_FRAMES;
    const site = siteOf(new Error().stack, skip + 1);
    if (site.resolved && !shallow.resolved) void shallow.resolve();
    return site;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function siteOf(text: unknown, skip: number): Site {
  // A tool may have set `Error.prepareStackTrace` to return something other than a string.
  const stack = withVersions(typeof text === 'string' ? text : '');
  const key = `${skip}${stack}`;
  if (!sitesByStack.has(key)) {
    if (sitesByStack.size >= MAX_CACHED_SITES) sitesByStack.clear();
    sitesByStack.set(key, new Site(stack, skip));
  }
  return sitesByStack.get(key)!;
}
