import { config } from 'rxjs';
import { afterEach, expect, vi } from 'vitest';

const reports = [];
const realSetTimeout = setTimeout;
config.onUnhandledError = (error) => reports.push(error);

/** What has been reported as unhandled since the last call. */
export async function takeReports() {
  if (vi.isFakeTimers()) await vi.advanceTimersByTimeAsync(0);
  else await new Promise((resolve) => realSetTimeout(resolve));
  return reports.splice(0);
}

afterEach(async () => {
  expect(await takeReports(), 'reports that the test did not ask for').toEqual([]);
});
