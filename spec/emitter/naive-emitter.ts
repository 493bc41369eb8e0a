/** The documented rules, written for plainness and not for speed. The real emitter must agree with it. */
export class NaiveEmitter {
  handlers = [];
  history = [];
  queue = null;
  disposed = false;
  deactivate = null;

  constructor(options) {
    this.options = options;
    this.fallback = options.fallback && { call: options.fallback, answers: true, live: true };
  }

  get handlerCount() {
    return this.handlers.length;
  }

  subscribe(listener, priority, key) {
    if (key !== undefined) this.remove(this.handlers.find((handler) => handler.key === key));
    const answers = typeof listener === 'function';
    const handler = { listener, call: answers ? listener : listener.next, answers, priority, key, live: true };
    const subscription = { dispose: () => this.remove(handler) };
    if (this.disposed) {
      listener.complete?.();
      return subscription;
    }
    if (this.handlers.length >= this.options.maxHandlers) throw new RangeError();
    this.handlers.push(handler);
    handler.backlog = [...this.history];
    this.draining(() => this.catchUp(handler));
    this.updateActivation();
    return subscription;
  }

  catchUp(handler) {
    while (handler.live && handler.backlog?.length) this.reporting(handler.call, handler.backlog.shift());
  }

  remove(handler) {
    if (!this.handlers.includes(handler)) return;
    handler.live = false;
    this.handlers = this.handlers.filter((other) => other !== handler);
    this.updateActivation();
  }

  updateActivation() {
    if (this.handlers.length) {
      this.deactivate ??= this.options.activate?.();
    } else {
      this.deactivate?.();
      this.deactivate = null;
    }
  }

  off(handlerOrKey) {
    const handler = this.handlers.findLast(({ listener, key }) => listener === handlerOrKey || key === handlerOrKey);
    this.remove(handler);
    return !!handler;
  }

  inOrder() {
    if (!this.handlers.length) return this.fallback?.live ? [this.fallback] : [];
    const firsts = this.handlers.filter(({ priority }) => priority === 'first').reverse();
    return [
      ...firsts,
      ...this.handlers.filter(({ priority }) => priority !== 'first').sort((a, b) => b.priority - a.priority),
    ];
  }

  begin(value) {
    if (this.disposed) return [];
    if (this.options.replay) this.history = [...this.history, value].slice(-this.options.replay);
    return this.inOrder();
  }

  invoke(handler, value) {
    this.catchUp(handler);
    const result = handler.live ? handler.call(value) : undefined;
    return handler.answers ? result : undefined;
  }

  reporting(call, value) {
    try {
      call(value);
    } catch (error) {
      this.options.onError(error, value);
    }
  }

  draining(action) {
    if (this.options.reentrancy !== 'queued' || this.queue) return action();
    this.queue = [];
    try {
      return action();
    } finally {
      while (this.queue.length) this.deliver(this.queue.shift());
      this.queue = null;
    }
  }

  deliver(value) {
    for (const handler of this.begin(value)) if (handler.live) this.reporting(() => this.invoke(handler, value), value);
  }

  emit(value) {
    if (this.queue) this.queue.push(value);
    else this.draining(() => this.deliver(value));
  }

  collect(value) {
    const [answers, errors] = [[], []];
    this.draining(() => {
      for (const handler of this.begin(value)) {
        if (!handler.live) continue;
        try {
          const answer = this.invoke(handler, value);
          if (handler.answers) answers.push(answer);
        } catch (error) {
          errors.push(error);
        }
      }
    });
    if (errors.length) throw new AggregateError(errors);
    return answers;
  }

  emitUntil(value) {
    return this.draining(() => {
      for (const handler of this.begin(value)) {
        const answer = handler.live ? this.invoke(handler, value) : undefined;
        if (answer) return answer;
      }
    });
  }

  emitThrough(value) {
    return this.draining(() => {
      for (const handler of this.begin(value)) if (handler.live) value = this.invoke(handler, value) ?? value;
      return value;
    });
  }

  /** The handlers of the model test are synchronous, and for those `emitAsync` is `collect` with a promise. */
  async emitAsync(value) {
    return this.collect(value);
  }

  invocationList() {
    return this.inOrder().map(
      (handler) => (value) => this.draining(() => (handler.live ? this.invoke(handler, value) : undefined)),
    );
  }

  clear() {
    for (const handler of this.handlers) this.remove(handler);
  }

  dispose() {
    this.disposed = true;
    if (this.fallback) this.fallback.live = false;
    for (const handler of this.handlers.length ? this.inOrder() : []) {
      handler.listener.complete?.();
      this.remove(handler);
    }
  }
}
