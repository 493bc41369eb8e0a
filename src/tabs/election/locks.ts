/**
 * Requests the Web Lock `name`, calls `onGranted`, and holds the lock until `signal` aborts. Rejects with an
 * `AbortError` if the lock is stolen, or if `signal` aborts before it is granted.
 */
export async function holdLock(
  name: string,
  options: LockOptions,
  signal: AbortSignal,
  onGranted: () => void,
): Promise<void> {
  // The API refuses a signal for a request that doesn't wait.
  const waits = !options.steal && !options.ifAvailable;
  await navigator.locks.request(name, waits ? { ...options, signal } : options, async (lock) => {
    if (!lock || signal.aborted) return;
    await new Promise((release) => {
      signal.addEventListener('abort', release);
      onGranted();
    });
  });
}

/** Calls `callback` once nobody holds the lock `name` exclusively, unless `signal` aborts first. */
export function onRelease(name: string, signal: AbortSignal, callback: () => void): void {
  navigator.locks
    .request(name, { mode: 'shared', signal }, () => {})
    .then(
      () => signal.aborted || callback(),
      () => {},
    );
}
