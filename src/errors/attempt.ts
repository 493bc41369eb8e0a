/** Runs `action` on every item, even if some throw, and then throws what was thrown. */
export function attemptAll<T>(items: Iterable<T>, action: (item: T) => void): void {
  const errors: unknown[] = [];
  for (const item of items) {
    try {
      action(item);
    } catch (error) {
      errors.push(error);
    }
  }
  throwAll(errors);
}

/** Throws the one error, or an `AggregateError` for several. */
export function throwAll(errors: unknown[]): void {
  if (errors.length > 1) throw new AggregateError(errors, `${errors.length} callbacks threw`);
  if (errors.length) throw errors[0];
}
