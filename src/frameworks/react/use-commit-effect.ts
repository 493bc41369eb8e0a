import { useImperativeHandle, useState, type DependencyList, type EffectCallback } from 'react';

/** Works like `useLayoutEffect`, which React 18 warns of on a server. React sets imperative handles in the same phase. */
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
