import { useRef, version, type DependencyList } from 'react';
import { refuse } from '../../errors/arguments.js';
import { misplaced } from '../misplaced.js';

export function checkComponent(hook: string): void {
  try {
    useRef(undefined);
  } catch (cause) {
    throw misplaced(hook, 'at the top level of a React function component or hook', cause);
  }
}

export function checkDeps(deps: unknown): DependencyList {
  return Array.isArray(deps) ? deps : refuse('deps', 'an array', deps);
}

/** Under Preact, `version` is the version of React that Preact imitates. */
export function isReactAtLeast(major: number, minor = 0): boolean {
  const [ownMajor = 0, ownMinor = 0] = version.split('.', 2).map(Number);
  return ownMajor > major || (ownMajor === major && ownMinor >= minor);
}
