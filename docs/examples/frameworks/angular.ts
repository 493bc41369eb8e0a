import { AsyncPipe } from '@angular/common';
import { Component, Input, signal } from '@angular/core';
import { Slot, type Property } from 'belfry';
import { injectScope } from 'belfry/angular';
import type { Observable } from 'rxjs';

@Component({
  selector: 'app-inbox',
  imports: [AsyncPipe],
  template: `<p>
    <button (click)="unread.set(0)">{{ unread | async }} unread</button>
    <output>{{ notice() }}</output>
  </p>`,
})
export class Inbox {
  protected readonly notice = signal('');
  private readonly listening = injectScope().add(new Slot());

  @Input({ required: true }) unread!: Property<number>;

  @Input() set notices(notices: Observable<string> | null) {
    if (notices) this.listening.set(notices.subscribe((text) => this.notice.set(text)));
    else this.listening.clear();
  }
}
