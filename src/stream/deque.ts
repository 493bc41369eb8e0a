/** A queue whose `shift` takes amortised constant time. `Array.prototype.shift` takes linear time on a long array. */
export class Deque<T> {
  #items: (T | undefined)[];
  #head = 0;

  constructor(items: Iterable<T> = []) {
    this.#items = [...items];
  }

  get length(): number {
    return this.#items.length - this.#head;
  }

  /** `index` must not be negative. */
  get(index: number): T | undefined {
    return this.#items[this.#head + index];
  }

  push(item: T): void {
    this.#items.push(item);
  }

  /** The deque must not be empty. */
  shift(): T {
    const item = this.#items[this.#head] as T;
    this.#items[this.#head++] = undefined;
    if (this.#head >= this.length) {
      this.#items = this.toArray();
      this.#head = 0;
    }
    return item;
  }

  splice(index: number, count: number, items: readonly T[]): void {
    this.#items.splice(this.#head + index, count, ...items);
  }

  toArray(): T[] {
    return this.#items.slice(this.#head) as T[];
  }
}
