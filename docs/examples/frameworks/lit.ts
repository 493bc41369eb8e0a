import type { Property } from 'belfry';
import { ValueController } from 'belfry/lit';
import { html, LitElement } from 'lit';
import type { Observable } from 'rxjs';

export class Inbox extends LitElement {
  static override properties = { unread: { attribute: false }, notices: { attribute: false } };
  declare unread: Property<number>;
  declare notices: Observable<string> | null;

  readonly #count = new ValueController(this, () => this.unread);
  readonly #notice = new ValueController(this, () => this.notices, '');

  override render() {
    return html`<p>
      <button @click=${() => this.unread.set(0)}>${this.#count.value} unread</button>
      <output>${this.#notice.value}</output>
    </p>`;
  }
}
customElements.define('app-inbox', Inbox);
