/**
 * The value of a live value. Testing `status` narrows the type of `data`.
 *
 * - `'loading'`: there is no data yet.
 * - `'live'`: the data is current.
 * - `'stale'`: the data may be behind the server.
 * - `'error'`: the latest load or the stream of changes failed. Any data is kept.
 *
 * @typeParam Initial The type of `data` before the first load: `undefined`, unless there is an `initial`.
 */
export type LiveState<Data, Initial = undefined> =
  | { readonly status: 'loading'; readonly data: Initial; readonly error: undefined }
  | { readonly status: 'live'; readonly data: Data; readonly error: undefined }
  | { readonly status: 'stale'; readonly data: Data; readonly error: undefined }
  | { readonly status: 'error'; readonly data: Data | Initial; readonly error: unknown };
