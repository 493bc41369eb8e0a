import { render } from '@testing-library/react/pure.js';
import { liveValue } from 'belfry';
import { trackSubscriptions } from 'belfry/debug';
import { fromDismiss, fromShortcut } from 'belfry/dom';
import { EventSocket } from 'belfry/socket';
import { shareAcrossTabs } from 'belfry/tabs';
import { findLeaks } from 'belfry/testing';
import { StrictMode } from 'react';
import { expect, inject, it } from 'vitest';
import { App } from '../../../docs/examples/react-app/App';
import { logOf, own } from '../../support/helpers';
import { failureOf } from '../native/support';

const url = `${inject('origin').replace('http', 'ws')}/`;

async function useReactApp() {
  const view = render(<App url={url} />, { wrapper: StrictMode });
  await view.findByText('open', {}, { timeout: 60_000 });
  view.unmount();
}

const share = () =>
  shareAcrossTabs(crypto.randomUUID(), {
    open: () => new EventSocket(url, { heartbeat: { message: 'ping' } }),
    streams: { echo: ({ source }, room) => source.topic({ subscribe: { room }, match: (each) => each.room === room }) },
  });

async function useSharedConnection() {
  const shared = share();
  const room = liveValue(shared.streams.echo('lobby'), { load: () => 0, apply: (count) => count + 1 });
  const subscriptions = [room, fromShortcut('a'), fromDismiss(document.body)].map((source) => source.subscribe());
  await expect.poll(() => room.value.status).toBe('live');
  for (const disposable of [...subscriptions, shared]) disposable.dispose();
}

it.each([useReactApp, useSharedConnection])('finds nothing in $name', async (action) => {
  expect(await findLeaks(action)).toEqual([]);
  expect(await failureOf(action, { native: true, rxjs: true })).toBeUndefined();
});

it('finds a socket that is never disposed', async () => {
  const leaks = await findLeaks(() => own(new EventSocket(url)).send('hello'));
  expect(leaks).toEqual([
    { name: expect.stringContaining('WebSocket'), site: expect.stringMatching(/apps.slow/), count: expect.any(Number) },
  ]);
});

it("lists a shared stream by a readable name, and hides the leader's own subscriptions", async () => {
  const tracker = own(trackSubscriptions({ native: true, rxjs: true }));
  const log = logOf(own(share()).streams.echo('lobby'));
  await expect.poll(() => log).toEqual([{ room: 'lobby' }]);
  await tracker.resolveSites();
  expect(tracker.live()).toEqual([
    expect.objectContaining({ name: 'echo("lobby")', site: expect.stringMatching(/helpers.ts/) }),
  ]);
});
