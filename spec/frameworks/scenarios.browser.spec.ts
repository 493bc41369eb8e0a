import { Emitter, Property } from 'belfry';
import { trackSubscriptions } from 'belfry/debug';
import { describe, expect, it } from 'vitest';
import { page } from 'vitest/browser';
import { own } from '../support/helpers';
import { createContainer } from '../support/page';
import { drivers } from './drivers';

const shows = (role, text) => expect.element(page.getByRole(role)).toHaveTextContent(text);

describe.each(Object.entries(drivers))('%s', (_, mount) => {
  it('mounts, takes a click, rerenders, swaps its sources and unmounts', async () => {
    let activations = 0;
    const [unread, first, second] = [
      new Property(3),
      new Emitter({ activate: () => void activations++ }),
      new Emitter(),
    ];
    const counts = () => [first.handlerCount, second.handlerCount];
    const view = await mount(createContainer(), { unread, notices: first.event });
    await shows('button', '3 unread');
    const atMount = activations;

    await page.getByRole('button').click();
    await shows('button', '0 unread');
    await view.update({ unread, notices: first.event });
    first.emit('<b>first</b>');
    await shows('status', '<b>first</b>');
    expect([counts(), activations]).toEqual([[1, 0], atMount]);

    const other = new Property(7);
    await view.update({ unread: other, notices: second.event });
    unread.value = 99;
    second.emit('second');
    await shows('status', 'second');
    await shows('button', '7 unread');
    expect(counts()).toEqual([0, 1]);

    await view.update({ unread: other, notices: null });
    expect(counts()).toEqual([0, 0]);
    await view.update({ unread: other, notices: new Property('at once') });
    await shows('status', 'at once');
    view.unmount();
  });

  it("is tracked once for each source, at the user's own file", async () => {
    const tracker = own(trackSubscriptions());
    const view = await mount(createContainer(), {
      unread: new Property(0),
      notices: new Emitter({ name: 'notices' }).event,
    });
    const live = tracker.live();
    view.unmount();
    expect([live.length, live.find(({ name }) => name === 'notices').site]).toEqual([
      2,
      expect.stringMatching(/docs\/examples\/frameworks\/.*:\d+$/),
    ]);
  });

  it('leaves no handler after 1,000 mounts and unmounts', async () => {
    const tracker = own(trackSubscriptions());
    const [container, unread, notices] = [createContainer(), new Property(0), new Emitter()];
    let heard = 0;
    for (let round = 0; round < 1000; round++) {
      const view = await mount(container, { unread, notices: notices.event });
      heard += notices.handlerCount;
      view.unmount();
    }
    expect([heard, notices.handlerCount, tracker.live()]).toEqual([1000, 0, []]);
  });
});
