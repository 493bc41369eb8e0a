import { ScopeController, ValueController } from 'belfry/lit';
import { html, LitElement } from 'lit';
import { tell } from './story.js';

export default (container) =>
  tell(container, ({ rooms, count, greet }) => {
    class Child extends LitElement {
      scope = new ScopeController(this, greet);
    }
    class Room extends LitElement {
      static properties = { room: {} };
      count = new ValueController(this, count);
      last = new ValueController(this, (id) => rooms[id].event, '-', { args: () => [this.room] });
      createRenderRoot = () => this;
      render = () => html`${this.count.value} ${this.last.value}<app-child></app-child>`;
    }
    customElements.define('app-child', Child);
    customElements.define('app-room', Room);
    const room = container.appendChild(Object.assign(new Room(), { room: 'a' }));
    return { go: (id) => (room.room = id), unmount: () => room.remove() };
  });
