import '@angular/compiler';
import * as ng from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { createApplication } from '@angular/platform-browser';
import { Slot } from 'belfry';
import { injectScope } from 'belfry/angular';
import { tell } from './story.js';
import { until } from './until.js';

export default async function run(hostElement) {
  const [, zoneless] = Object.entries(ng).find(([name]) =>
    /^provide(Experimental)?ZonelessChangeDetection$/.test(name),
  );
  const app = await createApplication({ providers: [zoneless()] });
  const destroyRefs = [app.injector.get(ng.DestroyRef)];
  await tell(hostElement, ({ rooms, count, greet }) => {
    class Child {
      ngOnInit() {
        greet();
      }
    }
    class Room {
      count = toSignal(count);
      last = ng.signal('-');
      hearing = injectScope().add(new Slot());
      constructor() {
        destroyRefs.push(ng.inject(ng.DestroyRef));
        this.go('a');
      }
      go(id) {
        this.hearing.set(rooms[id].event.subscribe((text) => this.last.set(text)));
      }
    }
    ng.Component({ selector: 'app-child', template: '' })(Child);
    ng.Component({ selector: 'app-room', imports: [Child], template: '<app-child />{{ count() }} {{ last() }}' })(Room);
    const room = ng.createComponent(Room, { environmentInjector: app.injector, hostElement });
    app.attachView(room.hostView);
    return { go: (id) => room.instance.go(id), unmount: () => room.destroy() };
  });
  app.destroy();
  await until('scopes of what is destroyed', () => destroyRefs.map((ref) => injectScope(ref).disposed), [true, true]);
}
