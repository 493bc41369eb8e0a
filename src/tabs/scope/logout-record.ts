// docs/reference/tab-formats.md describes the record. A change needs a new version in its key.
import { randomId } from '../random-id.js';

/**
 * The entry in `localStorage` that tells a waking page whether its scope was ended while it was suspended. No other
 * storage can be read before the page's own code runs. A worker has none, and a browser may refuse it.
 */
export class LogoutRecord {
  readonly #key: string;

  constructor(key: string) {
    this.#key = key;
  }

  /**
   * Returns the stored text, or `undefined` if there is no storage. A missing record is created, so that a suspended
   * page notices a logout even if the app clears the storage afterwards.
   */
  read(): string | undefined {
    try {
      if (!localStorage.getItem(this.#key)) localStorage.setItem(this.#key, JSON.stringify({ id: randomId() }));
      return localStorage.getItem(this.#key)!;
    } catch {
      return undefined;
    }
  }

  /** Stores the time of a logout, unless a later one is stored. */
  write(endedAt: number): void {
    if (endedAtOf(this.read()) >= endedAt) return;
    try {
      // This is shorter than a record with an id, so it fits even if the storage has filled up since.
      localStorage.setItem(this.#key, JSON.stringify({ endedAt }));
    } catch {
      // The pages that have no storage keep listening to the channel instead.
    }
  }
}

/** Returns the time of the logout in a record's text, or 0 if it has none. */
export function endedAtOf(text: string | undefined): number {
  try {
    const { endedAt } = JSON.parse(text!) as { endedAt: number };
    return Number.isSafeInteger(endedAt) ? endedAt : 0;
  } catch {
    return 0;
  }
}
