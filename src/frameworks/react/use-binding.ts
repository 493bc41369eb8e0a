import { useEffect, useInsertionEffect, useMemo, useRef, useState } from 'react';
import type { CallSite } from '../../probe/probe.js';
import { Binding } from '../binding.js';
import { countRender, bindingFor, type PipeHost } from '../inline-pipe.js';
import type { Source } from '../source.js';
import { checkDeps, hasActivity } from './checks.js';
import { Retainer } from './retainer.js';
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
  const mayRepeatEffects = useMayRepeatEffects();
  const retainer = useMemo(() => {
    const host: PipeHost = { ...options, fail: (error) => setFailure({ error }) };
    return new Retainer(binding, () => {
      const previous = started.current;
      started.current = binding;
      withCallSite(() => binding.start(host, previous));
    });
  }, [binding]);
  useInsertionEffect(() => {
    binding.handler = (value) => retainer.deliver(handler, value);
  });
  // Like an effect, a handler that has been called starts over. StrictMode then shows whether it is safe to repeat.
  const isWorthKeeping = (): boolean => !(options.returnsResult && binding.cache.latest);
  useInsertionEffect(() => (mayRepeatEffects ? retainer.bridgeGaps(isWorthKeeping) : undefined), [retainer]);
  // The layout effect subscribes before the children's `useEffect` runs. The passive effect keeps the subscription
  // while Suspense shows a fallback, which ends layout effects.
  useCommitEffect(() => retainer.retain(), [retainer]);
  useEffect(() => retainer.retain(), [retainer]);
  if (failure) throw failure.error;
}

/**
 * Whether an effect that ends in a mounted component may be in StrictMode's extra cycle. Where there is `Activity`, it
 * may have been hidden instead. There, StrictMode is recognised by its second call of a state's initialiser.
 */
function useMayRepeatEffects(): boolean {
  let calls = 0;
  const [isStrict] = useState(() => {
    calls++;
    return () => calls > 1;
  });
  return isStrict() || !hasActivity();
}
