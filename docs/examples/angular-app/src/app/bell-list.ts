import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { injectValue } from 'belfry/angular';
import { Tower } from './tower';

@Component({
  selector: 'app-bell-list',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <ul>
      @for (bell of bells(); track bell.name) {
        <li>{{ bell.name }} × {{ bell.strokes }}</li>
      }
    </ul>
  `,
})
export class BellList {
  readonly query = input.required<string>();
  private readonly tower = inject(Tower);
  protected readonly bells = injectValue(() => this.tower.watchBells(this.query()), []);
}
