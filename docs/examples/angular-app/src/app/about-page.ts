import { Component } from '@angular/core';

@Component({
  selector: 'app-about-page',
  template: `
    <h1>About</h1>
    <p>While this page is shown, the app has no subscriptions.</p>
  `,
})
export class AboutPage {}
