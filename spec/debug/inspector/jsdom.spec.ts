// @vitest-environment jsdom
import { fromEvent } from 'belfry';
import { mountInspector } from 'belfry/debug';
import { expect, it } from 'vitest';
import { own } from '../../support/helpers';

it('mounts under jsdom, with its style, and shows what subscribes', async () => {
  const inspector = own(mountInspector());
  const root = document.querySelector('belfry-inspector').shadowRoot;
  own(fromEvent(document.body, 'click').subscribe());
  await expect.poll(() => root.querySelector('summary')?.textContent).toBe('click on body1');
  expect(root.querySelector('style').textContent).toContain('.panel');
  inspector.dispose();
  expect(document.querySelector('belfry-inspector')).toBeNull();
});
