import { guarded } from '../errors/report.js';
import { NONE, type Equals } from './cell.js';
import { findEnd } from './find-end.js';
import type { StateEvent } from './state-event.js';
import { ON_SET_BACK } from './value-source.js';

/**
 * The subscribers of a property who haven't been notified of its changes yet, in groups, the oldest first.
 *
 * A new subscriber gets the current value at once, even while the others are still waiting for it. So the groups have
 * seen different values, and a value that is news to one group may be no change to another. Say that a batch
 * changes 1 to 2, Ann subscribes, and the batch sets 1 again. Then only Ann is notified.
 */
export type Backlog = Group[];

interface Group {
  /** The last value that the group got, or `NONE`. */
  readonly seen: unknown;
  /** The group is the subscriptions with a lower `order` than this, apart from those in older groups. */
  readonly end: number;
}

export type Notifier<T> = Pick<StateEvent<T>, 'entries' | 'notifySome'> & { readonly equals: Equals<T> };

export function addToBacklog(backlog: Backlog, seen: unknown, end: number): void {
  if (backlog.at(-1)?.end !== end) backlog.push({ seen, end });
}

/** Raises `value` for the groups that last got another value. An error of `equals` is reported. */
export function notifyBacklog<T>(cell: Notifier<T>, backlog: Backlog, value: T): void {
  const { equals } = cell;
  guarded(() => {
    const isNews = backlog.map(({ seen }) => seen === NONE || !equals(seen as T, value));
    const groupOf = (order: number): number => findEnd(0, backlog.length, (index) => backlog[index]!.end <= order);
    if (isNews.includes(true)) cell.notifySome(({ order }) => isNews[groupOf(order)] === true, [value]);
    if (!isNews.includes(false)) return;
    for (const { order, listener } of cell.entries()) {
      if (isNews[groupOf(order)] === false) (listener as { [ON_SET_BACK]?: () => void } | undefined)?.[ON_SET_BACK]?.();
    }
  });
}
