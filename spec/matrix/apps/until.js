/** Waits for `read` to give `expected`, since each framework renders in its own time. */
export async function until(what, read, expected) {
  const deadline = Date.now() + 20_000;
  while (JSON.stringify(read()) !== JSON.stringify(expected)) {
    if (Date.now() > deadline) throw new Error(`${what}: ${JSON.stringify(read())}, not ${JSON.stringify(expected)}`);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
