import { Component, input, output, signal } from '@angular/core';
import { FormsModule } from '@angular/forms';
import type { Property } from 'belfry';
import { injectProperty } from 'belfry/angular';
import { ModalDialog } from './modal-dialog';

@Component({
  selector: 'app-ringer-dialog',
  imports: [FormsModule, ModalDialog],
  template: `
    <app-modal-dialog label="Ringer" (closed)="closed.emit()">
      <p>
        <label>Name <input [(ngModel)]="name" /></label>
      </p>
      <button (click)="isConfirming.set(true)">Reset…</button>
      @if (isConfirming()) {
        <app-modal-dialog label="Confirm" (closed)="isConfirming.set(false)">
          <button (click)="ringer().set('Ann')">Reset to Ann</button>
        </app-modal-dialog>
      }
    </app-modal-dialog>
  `,
})
export class RingerDialog {
  readonly ringer = input.required<Property<string>>();
  readonly closed = output();
  protected readonly name = injectProperty(this.ringer);
  protected readonly isConfirming = signal(false);
}
