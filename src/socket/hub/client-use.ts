// Decides when an official client is started and stopped, for all the hubs that use it.
import { Subscription } from 'rxjs';
import { outsideZone } from '../../zone/zone.js';
import type { Attempt } from '../engine/transport.js';
import type { ClientControl, StateListener } from './adapter.js';
import { POLL_INTERVAL, when } from './when.js';

interface ClientUse {
  /** How many hubs have an attempt in progress. */
  count: number;
  /** The time at which the client's latest try to connect exceeds `connectTimeout`. */
  deadline: number;
  /** True while a stop waits for a start to finish. */
  isStopDue?: boolean;
}

const uses = /* @__PURE__ */ new WeakMap<object, ClientUse>();

function useOf({ client }: ClientControl): ClientUse {
  if (!uses.has(client)) uses.set(client, { count: 0, deadline: 0 });
  return uses.get(client)!;
}

export function isShared(control: ClientControl): boolean {
  return useOf(control).count > 1;
}

/** Whether the client is still ending a connection that no hub wants. Its events may belong to the previous user. */
export function isStopping(control: ClientControl): boolean {
  return !!(useOf(control).isStopDue || control.isStopping?.());
}

/**
 * Keeps the client started until `attempt` ends. Each try to connect has `timeout` ms, whether the hub or the client
 * begins it. After that the attempt fails, so the client is stopped and the hub retries.
 */
export function useClient(
  control: ClientControl,
  attempt: Omit<Attempt<unknown>, 'open'>,
  listener: Omit<StateListener, 'trying'>,
  timeout: number,
): void {
  const use = useOf(control);
  const { timeoutText } = attempt;
  const listening = new Subscription();
  const trying = (): void => {
    use.deadline = Date.now() + timeout;
    attempt.timeoutText = timeoutText;
    attempt.limitTime();
  };
  const start = (): void => {
    trying();
    listening.add(control.start({ ...listener, trying }, timeout));
  };

  use.count++;
  attempt.add(() => {
    listening.unsubscribe();
    use.count--;
    stopIfUnused(control);
  });
  if (control.canReuseStart?.()) use.isStopDue = false;
  attempt.timeoutText = "The client didn't end its previous attempt";
  listening.add(when(() => !isStopping(control), start));
}

/** Stops the client and makes it forget its session, unless another hub is using it. */
export function endSession(control: ClientControl): void {
  if (useOf(control).count) return;
  stopIfUnused(control);
  control.endSession?.();
}

/** A start that must not be interrupted runs until it ends, or until its deadline. */
function stopIfUnused(control: ClientControl): void {
  const use = useOf(control);
  if (use.count || use.isStopDue) return;
  use.isStopDue = true;
  when(
    () => !use.isStopDue || !control.isStarting?.() || Date.now() + POLL_INTERVAL > use.deadline,
    () => {
      if (!use.isStopDue) return;
      use.isStopDue = false;
      outsideZone(() => control.stop());
    },
  );
}
