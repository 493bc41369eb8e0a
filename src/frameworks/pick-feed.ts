import { checkFunction, refuse } from '../errors/arguments.js';
import { Feed } from './feed.js';
import { feedFor } from './inline-pipe.js';
import { checkSource, type Source } from './source.js';

/** Gives the feed for the present state of a Lit element. Starts nothing. */
export type PickFeed = (current: Feed<unknown> | undefined) => Feed<unknown>;

export function pickBySource(source: Source<unknown> | (() => Source<unknown>)): PickFeed {
  if (typeof source !== 'function') checkSource(source);
  return (current) => feedFor(typeof source === 'function' ? source() : source, current);
}

export function pickByArgs(create: unknown, readArgs: () => unknown): PickFeed {
  checkFunction(create, 'With args, source');
  let made: { args: readonly unknown[]; feed: Feed<unknown> } | undefined;
  const read = (): readonly unknown[] => {
    const args = readArgs();
    return Array.isArray(args) ? [...(args as unknown[])] : refuse('The result of options.args', 'an array', args);
  };
  return () => {
    const args = read();
    if (made && areSame(args, made.args)) return made.feed;
    // Each read would be a switch, and each switch an update.
    if (!areSame(args, read()))
      throw new TypeError('options.args must give the same values until something changes, not new objects');
    made = { args, feed: new Feed((create as (...args: unknown[]) => Source<unknown>)(...args)) };
    return made.feed;
  };
}

function areSame(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}
