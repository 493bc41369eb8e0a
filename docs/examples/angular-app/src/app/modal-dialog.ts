import { afterNextRender, Component, input, output, viewChild, type ElementRef } from '@angular/core';
import { injectSubscribe } from 'belfry/angular';
import { fromDismiss } from 'belfry/dom';

@Component({
  selector: 'app-modal-dialog',
  host: { class: 'backdrop' },
  template: `<section #panel role="dialog" [attr.aria-label]="label()" tabindex="-1"><ng-content /></section>`,
})
export class ModalDialog {
  readonly label = input.required<string>();
  readonly closed = output();
  private readonly panel = viewChild.required<ElementRef<HTMLElement>>('panel');

  constructor() {
    afterNextRender(() => this.panel().nativeElement.focus());
    injectSubscribe(
      () => fromDismiss(this.panel().nativeElement),
      () => this.closed.emit(),
    );
  }
}
