import 'zone.js';
import '@angular/compiler';
import { AsyncPipe } from '@angular/common';
import { Component, DestroyRef, ElementRef, inject, Injector, provideZoneChangeDetection } from '@angular/core';
import { takeUntilDestroyed, toSignal } from '@angular/core/rxjs-interop';
import { TestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
import { findLeaks } from 'belfry/testing';
import { BehaviorSubject, interval, map, shareReplay, Subject, takeUntil } from 'rxjs';
import { afterEach, expect, it } from 'vitest';
import { own } from '../../support/helpers';
import { untilEnd } from '../native/support';
import source from './angular.slow.browser.spec.ts?raw';

TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());
afterEach(() => void TestBed.resetTestingModule());

const user = new BehaviorSubject('Ann');
const saved = new Subject();

async function leaksOf(Class) {
  TestBed.configureTestingModule({ providers: [provideZoneChangeDetection()] });
  const component = Component({ template: '{{ name | async }}', imports: [AsyncPipe] })(Class);
  const leaks = await findLeaks(() => {
    const fixture = TestBed.createComponent(component);
    fixture.detectChanges();
    fixture.destroy();
  });
  return leaks.map(({ name, site, count }) => [Number(site.split(':').at(-1)), name, count]).sort(([a], [b]) => a - b);
}

it('finds the seven leaks of a component, by line', async () => {
  const end = new Subject();
  own(() => end.next());
  class Leaky {
    constructor() {
      saved.pipe(takeUntil(end)).subscribe(); // leaks RxJS Subject
      interval(1e6).pipe(takeUntil(end)).subscribe(); // leaks RxJS Observable
      const shared = user.pipe(takeUntil(end), shareReplay(1));
      shared.pipe(takeUntilDestroyed()).subscribe(); // leaks RxJS BehaviorSubject
      toSignal(user, { injector: TestBed.inject(Injector) }); // leaks RxJS BehaviorSubject
      window.addEventListener('resize', () => {}, untilEnd()); // leaks resize on window
      const timer = setInterval(() => {}, 1e6); // leaks setInterval
      own(() => clearInterval(timer));
      new ResizeObserver(() => {}).observe(inject(ElementRef).nativeElement); // leaks ResizeObserver
    }
  }
  const marked = source.split('\n').map((text, index) => [index + 1, /; \/\/ leaks (.*)/.exec(text)?.[1], 3]);
  const expected = marked.filter(([, name]) => name);
  expect(expected).toHaveLength(7);
  expect(await leaksOf(Leaky)).toEqual(expected);
});

it("finds the connection of a shareReplay that only the template's async pipe subscribes to", async () => {
  class Leaky {
    name = user.pipe(map(String), shareReplay(1));
  }
  expect(await leaksOf(Leaky)).toEqual([[expect.any(Number), 'RxJS BehaviorSubject', 3]]);
});

it('finds nothing in the mended component', async () => {
  class Mended {
    name = user.pipe(shareReplay({ bufferSize: 1, refCount: true }));
    current = toSignal(user);

    constructor() {
      saved.pipe(takeUntilDestroyed()).subscribe();
      interval(1e6).pipe(takeUntilDestroyed()).subscribe();
      const [controller, observer] = [new AbortController(), new ResizeObserver(() => {})];
      window.addEventListener('resize', () => {}, { signal: controller.signal });
      observer.observe(inject(ElementRef).nativeElement);
      const timer = setInterval(() => {}, 1e6);
      inject(DestroyRef).onDestroy(() => (controller.abort(), observer.disconnect(), clearInterval(timer)));
    }
  }
  expect(await leaksOf(Mended)).toEqual([]);
});
