// React 18 warns of a layout effect on a server.
import assert from 'node:assert';
import { Property } from 'belfry';
import { useEmitter, useSubscribe, useValue } from 'belfry/react';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';

const [theme, warnings] = [new Property('dark'), []];
console.error = (message) => warnings.push(message);
function View() {
  useSubscribe(useEmitter().event, String);
  return `${useValue(theme)} ${useValue(theme, undefined, { serverValue: 'light' })}`;
}
assert.deepEqual([renderToString(createElement(View)), warnings], ['dark light', []]);
