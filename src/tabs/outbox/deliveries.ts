import type { Entries } from './entries.js';
import type { OutboxEntry } from './outbox-entry.js';

/** How many ids are remembered to recognise a repeat. */
const REMEMBERED = 1000;

export interface Sent<Item, Result> {
  id: string;
  item: Item;
  result: Result;
}

/**
 * Decides when one tab raises `sent`: once for each item, as soon as the item has left `items`.
 *
 * A tab can learn of one delivery several times: before the item is removed, afterwards, and again from a sender that
 * hung while another tab took over.
 */
export class Deliveries<Item, Result> {
  /** What `send` resolved to, for the items that are still listed, by id. */
  readonly #results = new Map<string, Result>();
  readonly #waiting: Sent<Item, Result>[] = [];
  readonly #seen = new Set<string>();

  /** `send` has resolved, and the item is about to be removed. */
  noteResult(id: string, result: Result): void {
    if (!this.#seen.has(id)) this.#results.set(id, result);
  }

  /** These entries have left the list, whether they were sent or not. */
  noteRemoved(entries: readonly OutboxEntry<Item>[]): void {
    for (const { id, item } of entries) {
      if (this.#results.has(id)) this.add({ id, item, result: this.#results.get(id)! });
    }
  }

  /** The item has been sent and deleted, though this tab may not have read that yet. */
  add(sent: Sent<Item, Result>): void {
    const seen = this.#seen;
    this.#results.delete(sent.id);
    if (seen.has(sent.id)) return;
    if (seen.add(sent.id).size > REMEMBERED) seen.delete(seen.values().next().value!);
    this.#waiting.push(sent);
  }

  /** Returns the events to raise now, in order. */
  takeDue(entries: Entries<Item>): Sent<Item, Result>[] {
    const firstListed = this.#waiting.findIndex(({ id }) => entries.get(id));
    return this.#waiting.splice(0, firstListed < 0 ? Infinity : firstListed);
  }
}
