import * as React from 'react';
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
export function isReactAtLeast(major: number): boolean {
  return parseInt(version) >= major;
}

/** The version doesn't tell: Next.js 15.5 ships a canary of React 19.2 from before `Activity`. */
export function hasActivity(): boolean {
  return 'Activity' in React;
}
