import { useEffect, useInsertionEffect, useMemo, useRef, useState } from 'react';
import type { CallSite } from '../../probe/probe.js';
import { Binding } from '../binding.js';
import { countRender, bindingFor, type PipeHost } from '../inline-pipe.js';
import type { Source } from '../source.js';
import { checkDeps } from './checks.js';
import { useCommitEffect } from './use-commit-effect.js';

/** Returns the binding for this render. If `source` is a function, it is called again only when `deps` change. */
export function useBinding<T>(source: Source<T> | (() => Source<T>), deps: unknown): Binding<T> {
  const isFactory = typeof source === 'function';
  const made = useMemo(
    () => (isFactory ? new Binding(source()) : undefined),
    [isFactory, ...(isFactory ? checkDeps(deps) : [])],
  );
  const committed = useRef<Binding<T>>(undefined);
  const binding = made ?? bindingFor(source as Source<T>, committed.current);
  useInsertionEffect(() => {
    committed.current = binding;
    countRender(binding);
  });
  return binding;
}

/** Keeps the committed binding subscribed. Its handler is that of the latest render that used this binding. */
export function useSubscription<T>(
  binding: Binding<T>,
  handler: (value: T) => unknown,
  withCallSite: CallSite,
  options: Omit<PipeHost, 'fail'>,
): void {
  const [failure, setFailure] = useState<{ error: unknown }>();
  const started = useRef<Binding<T>>(undefined);
  useInsertionEffect(() => {
    binding.handler = handler;
  });
  const retain = useMemo(() => {
    const host: PipeHost = { ...options, fail: (error) => setFailure({ error }) };
    let retainCount = 0;
    const release = (): void => void (--retainCount || binding.stop());
    return () => {
      if (!retainCount++) {
        const previous = started.current;
        started.current = binding;
        try {
          withCallSite(() => binding.start(host, previous));
        } catch (error) {
          // React throws here to end a render loop, and it never cleans up after an effect that throws.
          release();
          throw error;
        }
      }
      return release;
    };
  }, [binding]);
  // The layout effect subscribes before the children's `useEffect` runs. The passive effect keeps the subscription
  // while Suspense shows a fallback, which ends layout effects.
  useCommitEffect(retain, [retain]);
  useEffect(retain, [retain]);
  if (failure) throw failure.error;
}
