import '@angular/compiler';
import { AsyncPipe } from '@angular/common';
import { Component, EventEmitter, provideZonelessChangeDetection } from '@angular/core';
import { takeUntilDestroyed, toSignal } from '@angular/core/rxjs-interop';
import { TestBed } from '@angular/core/testing';
import { BrowserTestingModule, platformBrowserTesting } from '@angular/platform-browser/testing';
import { failOnLeaks } from 'belfry/testing';
import { interval } from 'rxjs';
import { afterEach, expect, it } from 'vitest';
import { own } from '../support/helpers';
import source from './angular.browser.spec.ts?raw';

TestBed.initTestEnvironment(BrowserTestingModule, platformBrowserTesting());
afterEach(() => void TestBed.resetTestingModule());

const lineOf = (text) => source.split('\n').findIndex((line) => line.trim().startsWith(text)) + 1;

/** Runs a test that mounts `Class`, and gives the message that it fails with. The app itself stays alive. */
async function failureOf(Class, { destroy = true } = {}) {
  const hooks = {};
  failOnLeaks(
    { beforeEach: (hook) => (hooks.before = hook), afterEach: (hook) => (hooks.after = hook) },
    { rxjs: true },
  );
  hooks.before();
  TestBed.configureTestingModule({ providers: [provideZonelessChangeDetection()] });
  const fixture = TestBed.createComponent(Component({ template: '{{ ticks | async }}', imports: [AsyncPipe] })(Class));
  await fixture.whenStable();
  if (destroy) fixture.destroy();
  try {
    await hooks.after();
  } catch ({ message }) {
    return message.replaceAll(/http\S*\//g, '');
  }
}

it('fails a test for the plain subscriptions that a component forgets, naming their lines', async () => {
  class Forgetful {
    ticks = interval(1e6);
    changed = new EventEmitter();
    tidy = interval(1e6).pipe(takeUntilDestroyed()).subscribe();

    ngOnInit() {
      own(interval(1e6).subscribe());
      own(this.changed.subscribe(() => {}));
    }
  }
  expect((await failureOf(Forgetful)).split('\n')).toEqual([
    '2 subscriptions are still live:',
    `  1 × angular.browser.spec.ts:${lineOf('own(interval')} (unnamed)`,
    `  1 × angular.browser.spec.ts:${lineOf('own(this.changed')} (unnamed)`,
    "To allow one, put a part of its site or name in the options: { ignore: ['legacy/', /^resize/] }",
  ]);
});

it("passes over Angular's own subscriptions, even while they are live", async () => {
  class Tidy {
    ticks = interval(1e6);
    latest = toSignal(interval(1e6));
  }
  expect(await failureOf(Tidy, { destroy: false })).toBeUndefined();
});
