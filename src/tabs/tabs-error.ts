/** The cause of a `TabsError`. */
export type TabsErrorCode =
  'leader-lost' | 'request-timeout' | 'not-defined' | 'gap' | 'closed' | 'queue-full' | 'storage';

/** An error of `shareAcrossTabs` or `Outbox` itself, as opposed to one that your own functions threw. */
export class TabsError extends Error {
  override readonly name = 'TabsError';
  readonly code: TabsErrorCode;

  /** @internal */
  constructor(code: TabsErrorCode, message: string, options?: { cause: unknown }) {
    super(message, options);
    this.code = code;
  }
}
