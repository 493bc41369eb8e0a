import { trackSubscriptions } from 'belfry/debug';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { createRouter, createWebHistory } from 'vue-router';
import AboutPage from './AboutPage.vue';
import App from './App.vue';
import BellsPage from './BellsPage.vue';

// In the browser's console, `tracker.live()` lists the subscriptions, listeners and timers.
if (import.meta.env.DEV) Object.assign(window, { tracker: trackSubscriptions({ native: true }) });

const routes = [
  { path: '/', component: BellsPage },
  { path: '/about', component: AboutPage },
];

createApp(App)
  .use(createPinia())
  .use(createRouter({ history: createWebHistory(), routes }))
  .mount('main');
