/** An item in an `Outbox`, with its state. */
export interface OutboxEntry<Item> {
  readonly id: string;
  readonly item: Item;
  /**
   * How many times `send` has rejected for this item, since it was added or `retry` was called. Attempts that were made
   * while the browser was offline don't count.
   */
  readonly attempts: number;
  /** Whether the outbox has given up on it. It stays until `retry`, `remove` or `clear` is called. */
  readonly failed: boolean;
}
