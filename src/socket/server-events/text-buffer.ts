const INITIAL_SIZE = 4096;

/**
 * Collects text as UTF-8. A string that is joined from many short pieces would take dozens of bytes for each piece,
 * and would keep alive every chunk that a piece was cut from.
 */
export class TextBuffer {
  /** The number of bytes in use. Lowering it removes text from the end. */
  size = 0;
  #bytes = new Uint8Array(INITIAL_SIZE);
  readonly #encoder = new TextEncoder();
  readonly #decoder = new TextDecoder('utf-8', { ignoreBOM: true });

  append(text: string): void {
    // A UTF-16 unit takes at most three bytes.
    const needed = this.size + text.length * 3;
    if (needed > this.#bytes.length) {
      const larger = new Uint8Array(needed * 2);
      larger.set(this.#bytes.subarray(0, this.size));
      this.#bytes = larger;
    }
    this.size += this.#encoder.encodeInto(text, this.#bytes.subarray(this.size)).written;
  }

  toString(): string {
    return this.#decoder.decode(this.#bytes.subarray(0, this.size));
  }

  /** Empties the buffer, and releases the memory that it has grown by. */
  clear(): void {
    this.size = 0;
    if (this.#bytes.length > INITIAL_SIZE) this.#bytes = new Uint8Array(INITIAL_SIZE);
  }
}
