import { asyncScheduler, noop, Observable } from 'rxjs';
import { Sink } from '../stream/sink.js';

// With Zone.js, Angular isn't stable while a timer or a request of its zone is pending, and it updates its views after
// code has run in that zone. So a lasting connection runs outside the zone, and calls the app's code inside it.
// Without Zone.js, the functions of this file only call what they are given.

type Run = <R>(action: () => R) => R;

interface Zone {
  run: Run;
  getZoneWith(key: string): Zone | null;
}

const zones = globalThis as { Zone?: { current: Zone; root: Zone } };

function enter(zone: Zone | undefined): Run {
  return (action) => (zone ? zone.run(action) : action());
}

/** Returns a function that runs actions in the zone that is current now. */
export function captureZone(): Run {
  return enter(zones.Zone?.current);
}

/** Runs `action` outside the app's zone. In an Angular test, its timers stay under the control of `fakeAsync`. */
export function outsideZone<R>(action: () => R): R {
  const { Zone } = zones;
  return enter(Zone?.current.getZoneWith('ProxyZoneSpec') ?? Zone?.root)(action);
}

/** Calls `callback` after `ms`, which may be `Infinity`, outside the app's zone. Returns a function that cancels it. */
export function after(ms: number, callback: () => void): () => void {
  if (ms === Infinity) return noop;
  // RxJS's scheduler lets a marble test control the timer.
  const timer = outsideZone(() => asyncScheduler.schedule(callback, ms));
  return timer.unsubscribe.bind(timer);
}

/** An operator that subscribes to `source` outside the app's zone, and notifies each subscriber in its own zone. */
export function subscribeOutsideZone<T>(source: Observable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const inZone = captureZone();
    const sink = new Sink<T>({
      next: (value) => inZone(() => subscriber.next(value)),
      error: (error) => inZone(() => subscriber.error(error)),
      complete: () => inZone(() => subscriber.complete()),
    });
    subscriber.add(sink);
    outsideZone(() => source.subscribe(sink));
  });
}
