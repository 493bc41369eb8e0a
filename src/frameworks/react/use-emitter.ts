import { Emitter, type EmitterOptions } from '../../emitter/emitter.js';
import { checkComponent } from './checks.js';
import { useDisposable } from './use-disposable.js';

/** An `Emitter` that is the same on every render, and is disposed on unmount. `options` are read once. */
export function useEmitter<T = void, R = void>(options?: EmitterOptions<T, R>): Emitter<T, R> {
  checkComponent('useEmitter');
  return useDisposable(() => new Emitter(options));
}
