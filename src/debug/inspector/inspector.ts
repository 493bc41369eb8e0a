import { checkOptions, hasMethods, refuse } from '../../errors/arguments.js';
import type { DisposableObject } from '../../lifetime/disposable.js';
import { Subscription } from '../../lifetime/subscription.js';
import { outsideZone } from '../../zone/zone.js';
import { untracked } from '../native/patches.js';
import { TRACKING_CHECKS, type TrackingOptions } from '../tracker/options.js';
import { watch } from '../tracker/recorder.js';
import { Inspection } from './inspection.js';
import { watchOwners } from './ownership.js';
import { createPanel } from './panel.js';
import { addStyle } from './style.js';

const REFRESH_EVERY = 250;

/**
 * Shows a panel of active subscriptions and recent raises. It sees only what happens after this call, so mount it before
 * the app starts.
 *
 * @param container The element or shadow root to fill. Without one, the panel floats in a corner of the page.
 * @param options What else to list, and what to leave out, as for `trackSubscriptions`.
 * @returns A disposable that removes the panel and stops recording.
 */
export function mountInspector(
  container?: { append(...nodes: never[]): void },
  options: TrackingOptions = {},
): DisposableObject {
  if (typeof document === 'undefined')
    throw new Error('mountInspector() needs a page. Elsewhere, use trackSubscriptions()');
  if (container !== undefined && !hasMethods(container, 'append', 'querySelector'))
    refuse('container', 'a DOM element', container);
  checkOptions(options, TRACKING_CHECKS);

  const inspection = new Inspection(options);
  const mounted = new Subscription(watch(inspection));
  try {
    mounted.add(watchOwners());
    // The panel's timer must not be listed, nor keep an Angular app from becoming stable.
    mounted.add(untracked(() => outsideZone(() => showPanel(inspection, container as ParentNode | undefined))));
  } catch (error) {
    mounted.dispose();
    throw error;
  }
  return mounted;
}

/** Returns the function that removes the panel. */
function showPanel(inspection: Inspection, container: ParentNode | undefined): () => void {
  const panel = createPanel(inspection);
  const host = document.createElement('belfry-inspector');
  host.toggleAttribute('data-floating', !container);
  const shadow = host.attachShadow({ mode: 'open' });
  addStyle(shadow);
  shadow.append(panel.node);
  (container ?? document.body ?? document.documentElement).append(host);

  panel.refresh();
  const timer = setInterval(panel.refresh, REFRESH_EVERY);
  return () => {
    clearInterval(timer);
    host.remove();
  };
}
