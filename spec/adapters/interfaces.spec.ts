import { MessageChannel } from 'node:worker_threads';
import { fromEvent, nextEvent } from 'belfry';
import Konva from 'konva';
import { expect, it } from 'vitest';
import { own } from '../support/helpers';

it("delivers a Konva node's own events, and leaves the app's handlers", () => {
  const [node, calls] = [new Konva.Group(), []];
  node.on('xChange', () => calls.push('app'));
  const subscription = fromEvent(node, 'xChange').subscribe(({ newVal }) => calls.push(newVal));
  node.x(5);
  subscription.dispose();
  node.x(6);
  expect(calls).toEqual(['app', 5, 'app']);
});

it('keeps to addEventListener on a true EventTarget that also has on and off', async () => {
  const { port1, port2 } = new MessageChannel();
  own(() => port1.close());
  const next = nextEvent(fromEvent(port1, 'message'));
  port2.postMessage('text');
  expect((await next).data).toBe('text');
});
