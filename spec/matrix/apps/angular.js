import '@angular/compiler';
import * as ng from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { createApplication } from '@angular/platform-browser';
import { Scope, Slot } from 'belfry';
import { injectDisposable, injectProperty, injectScope, injectSubscribe, injectValue } from 'belfry/angular';
import { tell } from './story.js';
import { until } from './until.js';

const FORMS = [
  (source) => injectValue(source, '-'),
  (source) => {
    const text = ng.signal('-');
    injectSubscribe(source, (next) => text.set(next));
    return text;
  },
];

async function checkHelpers(app, injectLast) {
  const hostElement = document.body.appendChild(document.createElement('div'));
  const owned = new Scope();
  await tell(hostElement, ({ rooms, count, greet }) => {
    class Child {
      ngOnInit() {
        greet();
      }
    }
    class Room {
      id = ng.signal('a');
      owned = injectDisposable(() => owned);
      count = injectProperty(count);
      last = injectLast(() => rooms[this.id()].event);
    }
    const host = { id: `form-${FORMS.indexOf(injectLast)}` };
    ng.Component({ selector: 'app-child', host, template: '' })(Child);
    ng.Component({ selector: 'app-room', host, imports: [Child], template: '<app-child />{{ count() }} {{ last() }}' })(
      Room,
    );
    count.set(-1);
    const room = ng.createComponent(Room, { environmentInjector: app.injector, hostElement });
    room.instance.count.update((n) => n + 1);
    app.attachView(room.hostView);
    return { go: (id) => room.instance.id.set(id), unmount: () => room.destroy(), flushesLater: true };
  });
  await until('disposed', () => owned.disposed, true);
}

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
  for (const injectLast of FORMS) await checkHelpers(app, injectLast);
  app.destroy();
  await until('scopes of what is destroyed', () => destroyRefs.map((ref) => injectScope(ref).disposed), [true, true]);
}
