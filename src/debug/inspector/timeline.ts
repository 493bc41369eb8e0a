import { UNNAMED, type RaiseRecord } from '../tracker/records.js';
import type { Filter } from './filter.js';
import { preview } from './preview.js';

const LENGTH = 200;
/** Milliseconds that previews may take between two refreshes. Listing the keys of a huge object is slow. */
const PREVIEW_BUDGET = 25;
/** How many of a raise's causes are searched by the filter, and shown above it. */
export const MAX_CAUSES = 8;

export interface TimelineEntry extends RaiseRecord {
  readonly cause: TimelineEntry | undefined;
  readonly preview: string;
}

/** The recent raises, and the older ones that the filter is looking for. */
export class Timeline {
  /** How many raises there have been. */
  count = 0;
  filter: Filter | undefined;
  readonly #entries = new WeakMap<RaiseRecord, TimelineEntry>();
  readonly #recent: TimelineEntry[] = [];
  #older: TimelineEntry[] = [];
  #previewTime = 0;

  add(raise: RaiseRecord, value: unknown): void {
    const entry = { ...raise, cause: raise.cause && this.#entries.get(raise.cause), preview: this.#preview(value) };
    this.#entries.set(raise, entry);
    this.count++;
    if (this.#recent.push(entry) <= LENGTH) return;
    // The filter is applied only now, because a raise gains its sites while its handlers are called.
    const oldest = this.#recent.shift()!;
    if (this.filter && passes(oldest, this.filter) && this.#older.push(oldest) > LENGTH) this.#older.shift();
  }

  /** The raises that are kept, oldest first. */
  entries(): TimelineEntry[] {
    if (!this.filter) this.#older = [];
    return [...this.#older, ...this.#recent];
  }

  renewPreviewBudget(): void {
    this.#previewTime = 0;
  }

  #preview(value: unknown): string {
    if (value === undefined) return '';
    const spent = this.#previewTime;
    if (spent >= PREVIEW_BUDGET) return '…';
    const start = performance.now();
    // The budget counts as spent meanwhile, so that a proxy which raises an event when read starts no second preview.
    this.#previewTime = Infinity;
    const text = preview(value);
    this.#previewTime = spent + performance.now() - start;
    return text;
  }
}

/** Returns `entry`, followed by its nearest causes. */
export function withCauses(entry: TimelineEntry): TimelineEntry[] {
  const chain = [entry];
  for (let { cause } = entry; cause && chain.length <= MAX_CAUSES; { cause } = cause) chain.push(cause);
  return chain;
}

/** Whether the filter finds the raise or one of its causes, by name, by value, or by the site of a handler. */
export function passes(entry: TimelineEntry, filter: Filter): boolean {
  return withCauses(entry).some(
    ({ name, preview, sites }) =>
      filter(name ?? UNNAMED) || filter(preview) || [...sites].some(({ label }) => filter(label)),
  );
}
