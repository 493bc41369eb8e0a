import { Component, inject, signal } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { injectProperty, injectValue } from 'belfry/angular';
import { debounceTime } from 'rxjs';
import { BellList } from './bell-list';
import { RingerDialog } from './ringer-dialog';
import { StrokeTotal } from './stroke-total';
import { Tower } from './tower';

@Component({
  selector: 'app-bells-page',
  imports: [FormsModule, BellList, RingerDialog, StrokeTotal],
  template: `
    <h1>Bells, rung by {{ ringer() }}</h1>
    <input [(ngModel)]="search" type="search" aria-label="Search" placeholder="Search" />
    <p>
      Connection: <output>{{ status() }}</output>
    </p>
    <app-bell-list [query]="query()" />
    <label><input [(ngModel)]="showsTotal" type="checkbox" /> Show the total</label>
    @if (showsTotal()) {
      <app-stroke-total [query]="query()" />
    }
    <p><button (click)="isEditing.set(true)">Change the ringer</button></p>
    @if (isEditing()) {
      <app-ringer-dialog [ringer]="tower.ringer" (closed)="isEditing.set(false)" />
    }
  `,
})
export class BellsPage {
  protected readonly tower = inject(Tower);
  protected readonly status = injectValue(this.tower.socket.status);
  protected readonly ringer = injectValue(this.tower.ringer);
  protected readonly search = injectProperty(this.tower.search);
  protected readonly query = injectValue(this.tower.search.pipe(debounceTime(200)), this.tower.search.value);
  protected readonly showsTotal = signal(false);
  protected readonly isEditing = signal(false);
}
