import { Component, provideBrowserGlobalErrorListeners, provideZoneChangeDetection } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { provideRouter, RouterLink, RouterOutlet } from '@angular/router';
import { AboutPage } from './about-page';
import { BellsPage } from './bells-page';

export const providers = [
  // The "zone" configuration of angular.json loads Zone.js. Without it, the app is zoneless.
  'Zone' in globalThis ? provideZoneChangeDetection() : [],
  provideBrowserGlobalErrorListeners(),
  provideClientHydration(),
  provideRouter([
    { path: '', component: BellsPage },
    { path: 'about', component: AboutPage },
  ]),
];

@Component({
  selector: 'app-root',
  imports: [RouterLink, RouterOutlet],
  template: `
    <nav><a routerLink="/">Bells</a> · <a routerLink="/about">About</a></nav>
    <router-outlet />
  `,
})
export class App {}
