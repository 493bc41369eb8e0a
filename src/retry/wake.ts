import { Observable } from 'rxjs';

/**
 * Emits when a retry has a better chance than before: the browser comes online, or the page becomes visible, or
 * returns from the back-forward cache or a freeze. It never emits on a server.
 */
export function wakings(): Observable<Event> {
  return new Observable((subscriber) => {
    const { document } = globalThis;
    const on = (target: Partial<EventTarget> | undefined, name: string, counts?: (event: Event) => boolean): void => {
      const listener = (event: Event): unknown => counts?.(event) === false || subscriber.next(event);
      target?.addEventListener?.(name, listener);
      subscriber.add(() => target?.removeEventListener?.(name, listener));
    };
    on(globalThis, 'online');
    on(globalThis, 'pageshow', (event) => !!(event as PageTransitionEvent).persisted);
    on(document, 'visibilitychange', () => document.visibilityState === 'visible');
    on(document, 'resume');
  });
}
