import { useImperativeHandle, useState, type DependencyList, type EffectCallback } from 'react';

/** `useLayoutEffect`, without the warning that React 18 gives for it on a server. A handle is set at the same time. */
export function useCommitEffect(effect: EffectCallback, deps?: DependencyList): void {
  const [run] = useState(createRunner);
  useImperativeHandle(run, () => effect, deps);
}

function createRunner(): (effect: EffectCallback | null) => void {
  let cleanUp: ReturnType<EffectCallback>;
  return (effect) => {
    const last = cleanUp;
    cleanUp = undefined;
    if (last) last();
    cleanUp = effect?.();
  };
}
