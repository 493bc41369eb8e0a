import '@angular/compiler';
import { AsyncPipe } from '@angular/common';
import * as ng from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { derive, EventStream, Property } from 'belfry';
import { injectDisposable, injectProperty, injectSubscribe, injectValue } from 'belfry/angular';
import { map, Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { createEmitter, own, throwing } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';

/** Declares a signal input, as Angular's compiler would. */
const declareInput = (Class, name) => ng.Input({ isSignal: true, alias: name })(Class.prototype, name);

export function define(Class, template, options = {}) {
  const changeDetection = ng.ChangeDetectionStrategy.OnPush;
  const host = { id: crypto.randomUUID() };
  return ng.Component({ selector: 'app-view', template, changeDetection, host, ...options })(Class);
}

export async function mountWith(provideChangeDetection, Class, inputs = {}) {
  const [hostElement, errors] = [createContainer(), []];
  const errorHandler = { provide: ng.ErrorHandler, useValue: { handleError: (error) => errors.push(error) } };
  const app = await createApplication({ providers: [provideChangeDetection(), errorHandler] });
  own(() => app.destroy());
  const component = app.injector.get(ng.NgZone).run(() => {
    const component = ng.createComponent(Class, { environmentInjector: app.injector, hostElement });
    for (const [name, value] of Object.entries(inputs)) component.setInput(name, value);
    app.attachView(component.hostView);
    return component;
  });
  await app.whenStable();
  const shows = (text) => expect.poll(() => hostElement.textContent).toBe(text);
  return { app, component, instance: component.instance, hostElement, errors, shows };
}

/** The tests of Angular's helpers, which run with and without Zone.js. */
export function testHelpers(provideChangeDetection) {
  const mount = (Class, inputs?) => mountWith(provideChangeDetection, Class, inputs);

  it('shows a property that is set again after a change in place', async () => {
    const list = new Property([1], { equals: () => false });
    class View {
      list = injectValue(list);
    }
    const { shows, errors } = await mount(define(View, '{{ list().join() }}'));
    list.value.push(2);
    list.set(list.value);
    await shows('1,2');
    expect(errors).toEqual([]);
  });

  it('ends the later subscriptions when a teardown throws', async () => {
    const emitter = createEmitter();
    class View {
      broken = injectDisposable(() => throwing('teardown'));
      last = injectValue(emitter.event);
    }
    const { component } = await mount(define(View, ''));
    component.destroy();
    expect([emitter.observed, await takeReports()]).toEqual([false, ['teardown']]);
  });

  it('follows a required input, from the first render, and returns to the initial value at a switch', async () => {
    const [rooms, renders] = [{ a: new Property('first').pipe(map(String)), b: createEmitter() }, []];
    class View {
      room = ng.input.required();
      last = injectValue(() => rooms[this.room()].event ?? rooms.a, '-');
      log = (text) => (renders.push(text), text);
    }
    declareInput(View, 'room');
    const { component, shows, errors } = await mount(define(View, '{{ log(last()) }}'), { room: 'a' });
    await shows('first');
    component.setInput('room', 'b');
    await shows('-');
    rooms.b.emit('second');
    await shows('second');
    component.destroy();
    expect([[...new Set(renders)], rooms.b.handlerCount, errors]).toEqual([['first', '-', 'second'], 0, []]);
  });

  it('subscribes to an existing source at once, and returns the result of a handler', async () => {
    const closing = createEmitter();
    const { app } = await mount(define(class {}, ''));
    const value = ng.runInInjectionContext(app.injector, () => {
      injectSubscribe(closing.event, () => false);
      return injectValue(closing.event);
    });
    expect([closing.collect('window'), value()]).toEqual([[false], 'window']);
  });

  it('shows a plain field that a handler sets', async () => {
    const source = createEmitter();
    class View {
      text = '-';
      constructor() {
        injectSubscribe(source.event, (text) => (this.text = text));
      }
    }
    const { shows } = await mount(define(View, '{{ text }}'));
    source.emit('set');
    await shows('set');
  });

  it('does not subscribe again when a signal that the handler reads changes', async () => {
    const [unrelated, count, heard] = [ng.signal(0), new Property(1), []];
    class View {
      constructor() {
        injectSubscribe(
          () => count.pipe(map(String)),
          (text) => heard.push(text + unrelated()),
        );
      }
    }
    const { app } = await mount(define(View, ''));
    unrelated.set(1);
    await app.whenStable();
    expect(heard).toEqual(['10']);
  });

  it.each([
    ['injectValue', '{{ status() }} {{ last() }}'],
    ['the async pipe', '{{ status() }} {{ topic | async }}'],
  ])('shows a status that changes when %s subscribes, without NG0100', async (_, template) => {
    const status = new Property('idle');
    const topic = new EventStream((subscriber) => (status.set('connecting'), subscriber.next('joined')));
    class View {
      topic = topic;
      status = injectValue(status);
      last = injectValue(() => (template.includes('last') ? topic : null));
    }
    const { shows, errors } = await mount(define(View, template, { imports: [AsyncPipe] }));
    await shows('connecting joined');
    expect(errors).toEqual([]);
  });

  it('passes the error of a source or of a function to the ErrorHandler, and goes on with the next source', async () => {
    const [failing, emitter] = [new Subject(), createEmitter()];
    const select = ng.signal(() => failing);
    class View {
      last = injectValue(() => select()(), '-');
    }
    const { app, errors, shows } = await mount(define(View, '{{ last() }}'));
    failing.error('failure');
    for (const next of [() => 'wrong', () => emitter.event]) {
      select.set(next);
      await app.whenStable();
    }
    emitter.emit('back');
    await shows('back');
    expect(errors.map(String)).toEqual(['failure', expect.stringContaining('source must be an RxJS Observable')]);
  });

  it('passes the error of a derived property to the ErrorHandler at once, and shows its recovery', async () => {
    const user = new Property({ name: 'Ann' });
    const name = derive(user, (user) => user.name);
    class View {
      name = injectValue(name);
    }
    const { errors, shows } = await mount(define(View, '{{ name() }}'));
    user.set(null);
    expect([errors, await takeReports()]).toEqual([[expect.any(TypeError)], errors]);
    user.set({ name: 'Bo' });
    await shows('Bo');
  });

  it('binds a property both ways', async () => {
    const [a, b] = [new Property(1), new Property(10)];
    class Stepper {
      count = ng.input();
      countChange = new ng.EventEmitter();
    }
    declareInput(Stepper, 'count');
    define(Stepper, '<button (click)="countChange.emit(count() + 1)">{{ count() }}</button>', {
      selector: 'app-stepper',
      outputs: ['countChange'],
    });
    class View {
      property = ng.input.required();
      count = injectProperty(this.property);
    }
    declareInput(View, 'property');
    define(View, '<app-stepper [(count)]="count" />', { imports: [Stepper] });
    const { component, instance, hostElement, shows } = await mount(View, { property: a });
    await shows('1');
    hostElement.querySelector('button').click();
    await shows('2');
    a.set(5);
    await shows('5');
    component.setInput('property', b);
    instance.count.update((n) => n + 1);
    const readonly = instance.count.asReadonly();
    expect([a.value, b.value, readonly(), ng.isSignal(readonly), 'set' in readonly]).toEqual([5, 11, 11, true, false]);
    await shows('11');
  });

  it("doesn't run an effect again that writes back the object which it has read", async () => {
    let runs = 0;
    class View {
      tags = injectProperty(new Property(['a']));
      constructor() {
        ng.effect(() => ++runs < 10 && this.tags.set(this.tags()));
      }
    }
    const { shows } = await mount(define(View, '{{ tags() }}'));
    await shows('a');
    expect(runs).toBe(1);
  });

  it('disposes an object with the component, whose handlers are not called for that', async () => {
    const [status, heard] = [new Property('open'), []];
    class View {
      socket = injectDisposable(() => ({ dispose: () => status.set('closed') }));
      nothing = injectDisposable(() => null);
      constructor() {
        injectSubscribe(status, (value) => heard.push(value));
      }
    }
    (await mount(define(View, ''))).component.destroy();
    expect([heard, status.value]).toEqual([['open'], 'closed']);
  });

  it('names a wrong argument, and a call in the wrong place', async () => {
    const { app } = await mount(define(class {}, ''));
    for (const [message, misuse] of [
      ['source must be an RxJS Observable', () => injectValue(Promise.resolve())],
      ['handler must be a function', () => injectSubscribe(null)],
      ['property must be a writable Property', () => injectProperty(new Property(1).asReadonly())],
      ['create must be a function', () => injectDisposable({})],
      ['The result of create must be a function or a disposable', () => injectDisposable(() => ({}))],
    ])
      expect(() => ng.runInInjectionContext(app.injector, misuse)).toThrow(message);
    for (const helper of [injectValue, injectSubscribe, injectProperty, injectDisposable])
      expect(helper).toThrow(`${helper.name}() must be called in an injection context`);
  });
}
