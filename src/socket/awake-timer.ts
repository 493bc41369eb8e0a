import { after } from '../zone/zone.js';

/** Like `after`, but a late timer waits again: a process that was busy or frozen has not yet read what has arrived. */
export function afterAwakeTime(ms: number, callback: () => void): () => void {
  const due = Date.now() + ms;
  let cancel = after(ms, () => {
    const lateness = Date.now() - due;
    if (lateness > 0) cancel = after(Math.min(lateness, ms), callback);
    else callback();
  });
  return () => cancel();
}
