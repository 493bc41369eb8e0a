import 'zone.js/node';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fromServerEvents } from 'belfry/socket';
import { expect, it } from 'vitest';
import { own } from '../../support/helpers';
import { serveScript } from './event-server';

it("schedules no task in the app's zone, and notifies each subscriber and onError there", async () => {
  const server = createServer(serveScript).listen(0, '127.0.0.1');
  await once(server, 'listening');
  own(() => void [server.closeAllConnections(), server.close()]);
  const steps = [{ status: 503 }, { chunks: ['data: {\n\ndata: 1\n\n'] }, { status: 204 }];
  const url = `http://127.0.0.1:${server.address().port}/script/zone?steps=${encodeURIComponent(JSON.stringify(steps))}`;

  const [macroTasks, calls] = [[], []];
  const [app, widget] = ['app', 'widget'].map((name) =>
    Zone.root.fork({
      name,
      onScheduleTask(delegate, _, target, task) {
        if (task.type === 'macroTask') macroTasks.push(task.source);
        return delegate.scheduleTask(target, task);
      },
    }),
  );
  const note = (what) => () => void calls.push(`${what} in ${Zone.current.name}`);
  const source = app.run(() =>
    fromServerEvents(url, {
      request: () => note('request')() ?? {},
      decode: (text) => JSON.parse(text),
      onError: note('error'),
      retry: { minDelay: 1, maxDelay: 4 },
      connectTimeout: 60_000,
      idleTimeout: 60_000,
    }),
  );
  for (const zone of [app, widget]) zone.run(() => source.subscribe({ next: note('event'), complete: note('end') }));

  await expect
    .poll(() => calls.filter((call) => call !== 'request in app'))
    .toEqual(['error in app', 'event in app', 'event in widget', 'end in app', 'end in widget']);
  expect(macroTasks).toEqual([]);
});
