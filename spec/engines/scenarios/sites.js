import { Emitter, Lifecycle, nextEvent } from 'belfry';
import { trackSubscriptions } from 'belfry/debug';
import { interval, map, merge, NEVER, share } from 'rxjs';
import { own, sees } from '../page.js';

// Each call is a statement: Safari leaves a function that ends in a tail call out of its stacks.
function subscribeAll({ event }) {
  own(event.subscribe(String));
  const piped = event.pipe(map(String), share());
  own(
    merge(piped, NEVER) //
      .subscribe(String),
  );
  own(interval(1e6).subscribe());
  nextEvent(event).catch(String);
}
const SITES = ['sites.js:8', 'sites.js:12', 'sites.js:14', 'sites.js:15'];
const fileAndLine = ({ site }) => site.split('/').at(-1);

export default {
  async 'maps each site to its source, and names what outlives its scope'() {
    const outlived = [];
    const tracker = own(trackSubscriptions({ rxjs: true, onOutlived: (each) => outlived.push(each) }));
    const emitter = own(new Emitter());
    const lifecycle = new Lifecycle(() => subscribeAll(emitter));
    lifecycle.start();
    lifecycle.stop();
    await tracker.resolveSites();
    await sees(() => [tracker.live().map(fileAndLine), outlived.map(fileAndLine)], [SITES, SITES]);
  },
};
