import { trackSubscriptions } from 'belfry/debug';
import { findLeaks } from 'belfry/testing';
import { expect, it, onTestFinished, vi } from 'vitest';

it.each(['WeakRef', 'FinalizationRegistry'])('says what is missing in a runtime without %s', async (name) => {
  vi.stubGlobal(name, undefined);
  onTestFinished(() => void vi.unstubAllGlobals());
  const message = /diagnostics need WeakRef and FinalizationRegistry/;
  expect(() => trackSubscriptions()).toThrow(message);
  await expect(findLeaks(String)).rejects.toThrow(message);
});
