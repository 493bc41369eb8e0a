import { Component, computed, inject, input } from '@angular/core';
import { injectValue } from 'belfry/angular';
import { Tower } from './tower';

@Component({
  selector: 'app-stroke-total',
  template: `<p>{{ total() }} strokes in all</p>`,
})
export class StrokeTotal {
  readonly query = input.required<string>();
  private readonly tower = inject(Tower);
  private readonly bells = injectValue(() => this.tower.watchBells(this.query()), []);
  protected readonly total = computed(() => this.bells().reduce((sum, bell) => sum + bell.strokes, 0));
}
