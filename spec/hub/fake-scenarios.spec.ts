import { beforeEach, describe } from 'vitest';
import { common, retrying } from './scenarios';
import { fake } from './support/fake';

/** The scenarios that need something which `fakeHub` doesn't have. All others must hold for it as for a real server. */
const LEFT_OUT = {
  'an official client':
    /takes over a client|the client of one|share a client|keeps the client|client's other listeners/,
  'a connection that takes time': /after connectTimeout|after \d chunks|beyond queueLimit|queued calls from close/,
  "a server that receives a handler's result": /^replies |a late result/,
  'a network that returns while the hub goes on waiting': /when the browser comes online/,
};

beforeEach(({ task, skip }) => {
  for (const [need, names] of Object.entries(LEFT_OUT)) skip(names.test(task.name), `It needs ${need}`);
});

common(fake);
describe('retrying', () => retrying(fake));
