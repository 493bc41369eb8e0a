import { observeObject } from 'belfry';
import { expect, it } from 'vitest';
import { own } from '../support/helpers';

it('takes a write of over a million changes for no cycle', ({ task }) => {
  // The tracker notes every raise, which would take too long at full size.
  const length = task.file.projectName === 'untracked' ? 1_100_000 : 100;
  const { model, changes } = observeObject(Array(length).fill(0));
  let count = 0;
  own(changes.subscribe(() => count++));
  model.length = 0;
  expect(count).toBe(length + 1);
});
