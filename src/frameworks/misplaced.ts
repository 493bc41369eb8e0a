/** Creates the error for a helper that was called outside a component. */
export function misplaced(helper: string, place: string, cause?: unknown): Error {
  return new Error(`${helper}() must be called ${place}`, { cause });
}
