// A pipe that is written inline is another object on every render, though the caller means the same source. This file
// holds all the guessing that this takes. The forms with `deps` or `args` never come here.
import { noop, Subject, type Observable } from 'rxjs';
import { hasMethods } from '../errors/arguments.js';
import type { Origin } from '../probe/probe.js';
import { hasValue } from '../state/value-source.js';
import { Feed, type FeedHost } from './feed.js';
import { isEvent, isSameEvent, isSameSource, originOf, type Source } from './source.js';

/** Opening values cause a render, whose pipe opens again. If they never compare alike, only a limit ends that. */
const MAX_ECHOES = 5;

export interface PipeHost extends FeedHost {
  /** Renders once more. Only a host that can be caught in a loop has it: one that renders for an opening value. */
  readonly rerender?: () => void;
  /** Whether pipes come from a getter, which is asked several times at the start, and whose closures read `this`. */
  readonly hasGetter?: boolean;
}

/** The feed for the source that a render names, after `last`. Changes nothing. */
export function feedFor<T>(source: Source<T>, last: Feed<T> | undefined): Feed<T> {
  if (last && isSameSource(source, last.source)) return last;
  const isPipe = hasMethods(source, 'pipe') && !hasValue(source) && !isEvent(source) && !isSubject(source);
  if (!isPipe) return new Feed(source);
  return new PipeFeed(source, last instanceof PipeFeed ? (last as PipeFeed<T>) : undefined);
}

/** Call for each render that took effect. */
export function countRender<T>(feed: Feed<T>): void {
  if (feed instanceof PipeFeed) feed.renders++;
}

/**
 * A test of whether `read`, which has just given `source`, has since moved on to another.
 * A getter that makes its very root anew tells nothing, and is not asked again: it may open a connection.
 */
export function movingOn<T>(read: () => Source<T>, source: Source<T>): () => boolean {
  const again = read();
  const isSame = [isSameSource, sharesRoot].find((test) => test(again, source));
  return () => {
    try {
      return !!isSame && !isSame(read(), source);
    } catch {
      // If the getter still throws at the next flush, that reports it.
      return true;
    }
  };
}

/** Whether `next`, which `read` has just given, may be `source` built again: `read` pipes that event anew each time. */
export function isBuiltAgain<T>(read: () => Source<T>, next: Source<T>, source: Source<T>): boolean {
  return sharesRoot(next, source) && !isSameSource(read(), next);
}

/** A feed that may be taken for the last one built again. Then the two share their memory. */
class PipeFeed<T> extends Feed<T> {
  /** A pipe that lasts for two isn't written inline. */
  renders = 0;
  /** The same for its root, which is made inline in `fromEvent(matchMedia(query), 'change')`. */
  readonly #hasLastRoot: boolean;
  #opening: readonly T[] = [];
  /** How many pipes in a row, up to this one, have had their opening values delivered. */
  #echoes = 0;

  constructor(source: Source<T>, last: PipeFeed<T> | undefined) {
    super(source, last && last.#mayBeRebuiltAs(source) ? last.memory : {});
    this.#hasLastRoot = !!last && mayShareRoot(source, last.source);
  }

  override start(host: PipeHost, previous?: Feed<T>): void {
    const isRebuilt = previous !== this && previous?.memory === this.memory;
    // Until a value has come, a plain switch loses nothing.
    const last = isRebuilt && (this.memory.latest || host.hasGetter) ? (previous as PipeFeed<T>) : undefined;
    if (last) this.#takeOver(host, last);
    previous?.stop();
    if (!last) this.#opening = this.open(host);
    else if (last.#echoes === MAX_ECHOES) this.skip();

    if (this.holds && host.rerender) {
      this.#echoes = (last ? last.#echoes : 0) + 1;
      // A render with nothing changed shows whether the pipe is written inline, and tells a loop from real changes.
      if (!last || this.#echoes === MAX_ECHOES) host.rerender();
    }
    this.release();
  }

  #mayBeRebuiltAs(source: Source<T>): boolean {
    if (this.renders > 1) return false;
    if (mayShareRoot(source, this.source)) return true;
    // An emitter that is made inline has no other values than its opening ones.
    return !this.#hasLastRoot && (!startsAtEmitter(this.source) || this.#opening.length > 0);
  }

  /** Subscribes, and holds the opening values only if they are news. */
  #takeOver(host: PipeHost, last: PipeFeed<T>): void {
    // While both are subscribed, a topic or an `activate` doesn't start over, answer, and cause the next render.
    const overlaps = sharesRoot(this.source, last.source);
    if (!overlaps) last.stop();
    const opening = (this.#opening = last.running ? this.#openBeside(host, last) : this.open(host));
    const { latest } = this.memory;
    if (opening.length ? latest && isAlike(opening.at(-1), latest.value) : !last.#opening.length) return this.skip();
    // The last pipe of a getter has changed along with the host, so its word is taken only for a plain event.
    const mayStartOver = isAlike(opening, last.#opening) && (!host.hasGetter || startsAtEmitter(this.source));
    if (opening.length && !mayStartOver) return;

    // This is `startWith` starting over, or else another view of some state. The last pipe, tried now, tells which.
    const isSame = isAlike(opening, openingOf(last.source));
    // A source with room for one listener has just lost ours.
    if (!overlaps) this.open(host);
    if (isSame) this.skip();
    else this.memory.latest = undefined;
  }

  #openBeside(host: PipeHost, last: PipeFeed<T>): readonly T[] {
    let fail: FeedHost['fail'] = noop;
    const opening = this.open({ answers: host.answers, fail: (error) => fail(error) });
    fail = (error) => host.fail(error);
    if (this.running) return opening;
    // It may have been refused, as by `maxHandlers`. Any other error comes again.
    last.stop();
    return this.open(host);
  }
}

function openingOf<T>(source: Source<T>): readonly T[] {
  const trial = new Feed(source);
  const opening = trial.open({ answers: false, fail: noop });
  trial.stop();
  return opening;
}

/** The pipe of a `Subject` is a `Subject` too, but one with a `source`. */
function isSubject(source: Source<unknown>): boolean {
  return source instanceof Subject && !source.source;
}

/** True also for two pipes whose root there is no telling of, as for `merge(a, b)`. */
function mayShareRoot(a: Source<unknown>, b: Source<unknown>): boolean {
  return isSameEvent(rootOf(a), rootOf(b));
}

function sharesRoot(a: Source<unknown>, b: Source<unknown>): boolean {
  return !!rootOf(a) && mayShareRoot(a, b);
}

/** As against state, or a target of another library's. A plain `Subject` counts as an emitter. */
function startsAtEmitter(source: Source<unknown>): boolean {
  const root = rootOf(source);
  return root?.owner instanceof Subject ? !hasValue(root.owner) : root?.priority !== undefined;
}

/** The event that a pipe starts at. */
function rootOf(source: Source<unknown>): Origin | undefined {
  if (isSubject(source)) return { owner: source! };
  if (source?.source) return rootOf(source.source);
  const origin = originOf(source);
  if (origin?.owner === source) return undefined;
  return hasMethods(origin?.owner, 'pipe', 'lift') ? rootOf(origin!.owner as Observable<unknown>) : origin;
}

/** Equal, looking a few levels into arrays and plain objects. */
function isAlike(a: unknown, b: unknown, depth = 5): boolean {
  if (Object.is(a, b)) return true;
  if (!depth || !isPlain(a) || !isPlain(b) || Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && isAlike(a[key], b[key], depth - 1));
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);
}
