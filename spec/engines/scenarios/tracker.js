import { Emitter, fromEvent } from 'belfry';
import { mountInspector, trackSubscriptions } from 'belfry/debug';
import { fromOutside, fromShortcut } from 'belfry/dom';
import { map } from 'rxjs';
import { mount, own, sees } from '../page.js';

/** The line of the bundle on which `error` was made, from a stack in any engine's format. */
const lineOf = (error) => /tracker\.js:(\d+)/.exec(error.stack)[1];

export default {
  async 'names each live subscription and its line, in a bundle'() {
    const tracker = own(trackSubscriptions());
    const saved = own(new Emitter({ name: 'saved' }));
    const made = [];
    const note = (subscription, error) => made.push([own(subscription), lineOf(error)]);
    note(saved.event.subscribe(String), new Error());
    note(saved.event.pipe(map(String)).subscribe(String), new Error());
    note(fromEvent(document, 'click').subscribe(String), new Error());
    note(fromShortcut('Escape').subscribe(String), new Error());
    note(fromOutside(document.body).subscribe(String), new Error());

    const names = ['saved', 'saved', 'click', 'shortcut Escape', 'outside'];
    await sees(
      () => tracker.live().map(({ name, site }) => [name, /tracker\.js:(\d+)/.exec(site)?.[1] ?? site]),
      made.map(([, line], index) => [names[index], line]),
    );
    for (const [subscription] of made) subscription.dispose();
    tracker.assertNone();
  },

  async 'the inspector counts subscriptions as they come and go'() {
    const { panel } = mount('<div id="panel"></div>');
    own(mountInspector(panel));
    const total = () => parseInt(panel.firstChild.shadowRoot.querySelector('.totals').textContent);
    const subscriptions = ['click', 'keydown'].map((name) => own(fromEvent(document, name).subscribe()));
    await sees(total, 2);
    subscriptions[0].dispose();
    await sees(total, 1);
  },
};
