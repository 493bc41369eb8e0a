/** A random wait before retry number `retries + 1`. The range doubles each time, and stays a range at the cap. */
export function backoff(retries: number, { minDelay, maxDelay }: { minDelay: number; maxDelay: number }): number {
  const longest = Math.min(maxDelay, Math.max(minDelay, 1) * 2 ** (retries + 1));
  const shortest = Math.max(minDelay, longest / 2);
  return Math.round(shortest + Math.random() * (longest - shortest));
}
