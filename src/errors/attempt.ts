/** Calls `action` for every item, even if some calls throw. Afterwards it throws their errors, as `throwAll` does. */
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

/** Throws a single error as it is, and several as an `AggregateError`. Does nothing if there is none. */
export function throwAll(errors: unknown[]): void {
  if (errors.length > 1) throw new AggregateError(errors, `${errors.length} callbacks threw`);
  if (errors.length) throw errors[0];
}
