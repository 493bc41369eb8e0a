/** A user's first program, after whatever brings `belfry`, `socket` and `rxjs` into scope. It prints `MAIN_JOB_OUTPUT`. */
const BODY = `
const calls = [];
const scope = new belfry.Scope();
const saved = new belfry.Emitter();
scope.add(saved.event.pipe(rxjs.filter((n) => n > 1), belfry.once()).subscribe((n) => calls.push('once ' + n)));
scope.add(saved.event.withPriority(1).subscribe((n) => calls.push(n)));
calls.push(scope.add(new socket.EventSocket('ws://127.0.0.1:1')).status.value);
[1, 2, 3].forEach((n) => saved.emit(n));
scope.dispose();
console.log([...calls, saved.handlerCount].join());
`;

export const MAIN_JOB_OUTPUT = 'idle,1,2,once 2,3,0';
export const ESM_JOB = `import * as belfry from 'belfry'; import * as socket from 'belfry/socket'; import * as rxjs from 'rxjs';${BODY}`;
export const CJS_JOB = `const belfry = require('belfry'), socket = require('belfry/socket'), rxjs = require('rxjs');${BODY}`;
