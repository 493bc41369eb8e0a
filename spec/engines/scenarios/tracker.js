import { Emitter, fromEvent, Lifecycle } from 'belfry';
import { mountInspector, trackSubscriptions } from 'belfry/debug';
import { fromOutside, fromShortcut } from 'belfry/dom';
import { map, Subject } from 'rxjs';
import { mount, own, sees } from '../page.js';
import source from './tracker.js' with { type: 'text' };

/** The line of the bundle on which `error` was made, from a stack in any engine's format. */
const lineOf = (error) => /tracker\.js:(\d+)/.exec(error.stack)[1];

/** The sites in this file of the lines that end in the comment `mark`. */
const sitesMarked = (mark) =>
  source.split('\n').flatMap((text, index) => (text.endsWith(`// ${mark}`) ? `scenarios/tracker.js:${index + 1}` : []));

const shortSite = ({ site }) => site.split('/').slice(-2).join('/');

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

  async 'maps sites to their source, plain RxJS too'() {
    const tracker = own(trackSubscriptions({ rxjs: true }));
    own(fromEvent(document, 'click').pipe(map(String)).subscribe(String)); // mapped
    own(fromShortcut('Escape').subscribe(String)); // mapped
    own(new Subject().pipe(map(String)).subscribe(String)); // mapped
    await tracker.resolveSites();
    await sees(() => tracker.live().map(shortSite), sitesMarked('mapped'));
  },

  async 'names a subscription that outlives its scope'() {
    const outlived = [];
    own(trackSubscriptions({ onOutlived: (subscription) => outlived.push(shortSite(subscription)) }));
    const lifecycle = new Lifecycle((scope) => {
      scope.add(fromShortcut('a').subscribe(String));
      own(fromShortcut('b').subscribe(String)); // outlives
    });
    lifecycle.start();
    lifecycle.dispose();
    await sees(() => outlived, sitesMarked('outlives'));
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
