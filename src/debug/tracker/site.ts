import { functionNameIn } from './frame.js';
import { callerLineIn, isDirect, isInjected, joinStacks, nextToRead, siteIn } from './stack.js';
import { withVersions } from './webpack-eval.js';

const MAX_FRAMES = 200;
const MAX_CACHED_SITES = 1000;
export const UNKNOWN = 'unknown';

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
  /** Whether the call came from a script that a tool has injected into the page. */
  readonly injected: boolean;

  readonly #stack: string;
  readonly #skip: number;
  readonly #waiting: (() => void)[] = [];
  #resolving: Promise<void> | undefined;
  #callerLine: string | undefined;

  constructor(stack: string, skip: number) {
    this.#stack = stack;
    this.#skip = skip;
    this.injected = isInjected(stack, skip);
    this.#update();
  }

  /** Whether any code of the user's was on the stack. */
  get isKnown(): boolean {
    return this.label !== UNKNOWN;
  }

  /** Identifies the exact place in the code that made the call, even if that is in a library. */
  get position(): string {
    // The function's name is left out, because it depends on how the function was called.
    return /[^\s(@]*:\d+:\d+/.exec(this.#caller())?.[0] ?? '';
  }

  /** The name of the function that made the call, if the stack trace has a plain one. */
  get callerName(): string | undefined {
    return functionNameIn(this.#caller());
  }

  /** Returns a site for this call that names the line of `earlier` if a library made the call. */
  continuing(earlier: Site): Site {
    return siteOf(joinStacks(this.#stack, this.#skip, earlier.#stack), this.#skip);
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

  #caller(): string {
    return (this.#callerLine ??= callerLineIn(this.#stack, this.#skip));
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
    setStackLimit(skip + 2);
    // The stack is read at once, because until then it keeps the functions and receivers of its frames alive.
    const shallow = siteOf(new Error().stack, skip + 1);
    if (shallow.resolved && shallow.isKnown) return shallow;
    setStackLimit(MAX_FRAMES);
    const site = siteOf(new Error().stack, skip + 1);
    if (site.resolved && !shallow.resolved) void shallow.resolve();
    return site;
  } finally {
    setStackLimit(stackTraceLimit);
  }
}

/** Like `captureSite`, but faster, because it doesn't look for the user's code behind a library's. */
export function captureCaller(skip: number): Site {
  const { stackTraceLimit } = Error;
  try {
    // Safari counts the call of a proxy as a frame too.
    setStackLimit(skip + 3);
    return siteOf(new Error().stack, skip + 1);
  } finally {
    setStackLimit(stackTraceLimit);
  }
}

// Once Safari has optimised an assignment to this property, the assignment no longer changes the limit.
function setStackLimit(frames: number): void {
  Reflect.set(Error, 'stackTraceLimit', frames);
}

/** Reads the source maps for the sites of `records`, and never rejects. */
export async function resolveSitesOf(records: Iterable<{ readonly site: Site }>): Promise<void> {
  const sites = new Set(Array.from(records, ({ site }) => site));
  await Promise.all(Array.from(sites, (site) => site.resolve()));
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
