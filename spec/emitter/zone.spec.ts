// Zone.js runs the callbacks of settled promises when a patched listener returns, even in the middle of a raise.
import 'zone.js/node';
import { EventEmitter } from 'node:events';
import { expect, it } from 'vitest';
import { callStack } from '../../src/stream/call-stack';
import { createEmitter } from '../support/helpers';
import { takeReports } from '../support/reports';

it('resumes an emitAsync inside an emit, and leaves later raises working', async () => {
  const calls = [];
  const [saving, clicked, button] = [createEmitter(), createEmitter(), new EventEmitter()];
  saving.event.subscribe(() => new Promise((resolve) => button.once('click', resolve)));
  saving.event.subscribe(() => calls.push('resumed'));
  clicked.event.subscribe(() => [button.emit('click'), calls.push('clicked')]);

  // The test continues after a native promise, which is outside any zone task.
  await (async () => {})();
  const saved = saving.emitAsync();
  clicked.emit();
  expect([calls, callStack.depth]).toEqual([['resumed', 'clicked'], 0]);
  await saved;

  const later = createEmitter();
  later.event.subscribe(() => last.dispose());
  later.event.subscribe(() => calls.push('later'));
  const last = later.event.subscribe(() => calls.push('disposed'));
  later.emit();
  expect([calls.slice(2), await takeReports()]).toEqual([['later'], []]);
});
