import { bootstrapApplication } from '@angular/platform-browser';
import { App, providers } from './app/app';

// In the browser's console, `app.isStable` shows whether the app is stable.
bootstrapApplication(App, { providers }).then((app) => Object.assign(window, { app }));
