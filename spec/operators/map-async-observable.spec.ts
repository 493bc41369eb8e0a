import { mapAsync, nextEvent } from 'belfry';
import { mergeAll, Observable, of } from 'rxjs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createEmitter, logOf, sleep } from '../support/helpers';

function watchWarnings() {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  return warn.mock.calls;
}

it('warns once of a task that returns an Observable, and still emits it', async () => {
  const warnings = watchWarnings();
  const task = (n) => of(n * 10);
  const log = logOf(of(1, 2).pipe(mapAsync(task), mergeAll()));
  await sleep();
  expect([log, warnings]).toEqual([[10, 20, 'complete'], [[expect.stringContaining('nextEvent(observable')]]]);
});

it('does not warn of an async task, which may mean to emit an Observable', async () => {
  const warnings = watchWarnings();
  const task = async (n) => of(n * 10);
  const log = logOf(of(1).pipe(mapAsync(task), mergeAll()));
  await sleep();
  expect([log, warnings]).toEqual([[10, 'complete'], []]);
});

it('sends and cancels the request of an Observable through nextEvent', async () => {
  const requests = [];
  const request = new Observable((subscriber) => void requests.push(subscriber));
  const selected = createEmitter();
  const log = logOf(selected.event.pipe(mapAsync((_, signal) => nextEvent(request, { signal }), { mode: 'switch' })));
  selected.emit();
  selected.emit();
  expect(requests.map(({ closed }) => closed)).toEqual([true, false]);
  requests[1].next('response');
  await sleep();
  expect(log).toEqual(['response']);
});
