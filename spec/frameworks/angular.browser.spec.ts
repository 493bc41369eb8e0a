import '@angular/compiler';
import {
  Component,
  createComponent,
  DestroyRef,
  ErrorHandler,
  inject,
  provideBrowserGlobalErrorListeners,
  provideZonelessChangeDetection,
} from '@angular/core';
import { outputFromObservable, toSignal } from '@angular/core/rxjs-interop';
import { createApplication } from '@angular/platform-browser';
import { Property } from 'belfry';
import { injectScope } from 'belfry/angular';
import { config, Subject } from 'rxjs';
import { expect, it } from 'vitest';
import { createEmitter, own } from '../support/helpers';
import { createContainer } from '../support/page';

async function mount(Class, providers = []) {
  const app = await createApplication({ providers: [provideZonelessChangeDetection(), ...providers] });
  own(() => app.destroy());
  const component = createComponent(Component({ selector: `app-${crypto.randomUUID()}`, template: '' })(Class), {
    environmentInjector: app.injector,
    hostElement: createContainer(),
  });
  app.attachView(component.hostView);
  return component;
}

it('works with toSignal and outputFromObservable, and ends all with the component', async () => {
  const [property, emitter, heard] = [new Property(1), createEmitter(), []];
  const component = await mount(
    class {
      count = toSignal(property, { requireSync: true });
      saved = outputFromObservable(emitter.event);
      scope = injectScope();
      destroyRef = inject(DestroyRef);
    },
  );
  const { count, saved, scope, destroyRef } = component.instance;
  saved.subscribe((value) => heard.push(value));
  scope.add(emitter.event.subscribe());
  injectScope(destroyRef).add(emitter.event.subscribe());
  property.value = 2;
  emitter.emit('a');
  expect([count(), heard, emitter.handlerCount]).toEqual([2, ['a'], 3]);

  component.destroy();
  injectScope(destroyRef).add(emitter.event.subscribe());
  expect(emitter.handlerCount).toBe(0);
});

it("lets a stream's error reach the ErrorHandler", async () => {
  const [source, errors, { onUnhandledError }] = [new Subject(), [], config];
  config.onUnhandledError = null;
  own(() => (config.onUnhandledError = onUnhandledError));
  const handler = { provide: ErrorHandler, useValue: { handleError: (error) => errors.push(error.message) } };
  await mount(
    class {
      listening = injectScope().add(source.subscribe());
    },
    [handler, provideBrowserGlobalErrorListeners()],
  );
  source.error(new Error('expected by this test'));
  await expect.poll(() => errors).toEqual(['expected by this test']);
});

it('says where injectScope belongs', () => {
  expect(() => injectScope()).toThrow('injectScope() must be called in an injection context');
  expect(() => injectScope({})).toThrow(/^destroyRef must be/);
});
