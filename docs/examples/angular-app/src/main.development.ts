import { trackSubscriptions } from 'belfry/debug';
import './main';

// In the browser's console, `tracker.live()` lists the subscriptions.
Object.assign(window, { tracker: trackSubscriptions({ native: true }) });
