import { assertInInjectionContext, inject, PLATFORM_ID } from '@angular/core';
import { misplaced } from '../misplaced.js';

export function checkContext(helper: string, alternative = ''): void {
  try {
    assertInInjectionContext(checkContext);
  } catch (cause) {
    const place = `in an injection context, such as a constructor or a field initialiser${alternative}`;
    throw misplaced(helper, place, cause);
  }
}

export function isServer(): boolean {
  return inject(PLATFORM_ID, { optional: true }) === 'server';
}
