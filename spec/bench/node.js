import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Runs each module in a process of its own. */
export const node = {
  name: `Node ${process.version}`,
  open(module) {
    const child = fork(new URL('child.js', import.meta.url), [module], { execArgv: ['--expose-gc'] });
    const exited = once(child, 'exit');
    return {
      call: (name, argument) =>
        new Promise((resolve, reject) => {
          const fail = () => reject(new Error(`${name}(${argument}) of ${module} failed`));
          child.once('exit', fail).once('message', (answer) => {
            child.off('exit', fail);
            resolve(answer);
          });
          child.send([name, argument]);
        }),
      async close() {
        child.kill();
        await exited;
      },
    };
  },
};
