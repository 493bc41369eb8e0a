// One leak of each kind. Each function starts it and returns its clean-up. The comment on a line is its expected name.
import { Emitter } from 'belfry';
import { Subject } from 'rxjs';

const saved = new Emitter({ name: 'saved' });
const prices = new Subject();

export const KINDS = {
  subscription() {
    const subscription = saved.event.subscribe(() => {}); // leaks saved
    return () => subscription.dispose();
  },
  rxjs() {
    const subscription = prices.subscribe(() => {}); // leaks RxJS Subject
    return () => subscription.unsubscribe();
  },
  window() {
    const listener = () => {};
    window.addEventListener('resize', listener); // leaks resize on window
    return () => window.removeEventListener('resize', listener);
  },
  document() {
    const controller = new AbortController();
    document.addEventListener('keyup', () => {}, { signal: controller.signal, once: true }); // leaks keyup on document
    return () => controller.abort();
  },
  body() {
    const listener = () => {};
    document.body.addEventListener('wheel', listener, true); // leaks wheel on body
    return () => document.body.removeEventListener('wheel', listener, { capture: true });
  },
  matchMedia() {
    const [query, listener] = [matchMedia('(min-width: 1px)'), () => {}];
    query.addListener(listener); // leaks change on MediaQueryList
    return () => query.removeEventListener('change', listener);
  },
  setInterval() {
    const timer = setInterval(() => {}, 1e6); // leaks setInterval
    return () => clearInterval(timer);
  },
  setTimeout() {
    let timer;
    const poll = () => {
      timer = setTimeout(() => poll(), 10); // leaks setTimeout
    };
    poll();
    return () => clearTimeout(timer);
  },
  requestAnimationFrame() {
    let frame = requestAnimationFrame(draw);
    function draw() {
      frame = requestAnimationFrame(draw); // leaks requestAnimationFrame
    }
    return () => cancelAnimationFrame(frame);
  },
  ResizeObserver({ element }) {
    const observer = new ResizeObserver(() => {});
    observer.observe(element); // leaks ResizeObserver
    return () => observer.unobserve(element);
  },
  MutationObserver({ element }) {
    const observer = new MutationObserver(() => {});
    observer.observe(element, { childList: true }); // leaks MutationObserver
    return () => observer.disconnect();
  },
  IntersectionObserver({ element }) {
    const observer = new IntersectionObserver(() => {});
    observer.observe(element); // leaks IntersectionObserver
    return () => observer.disconnect();
  },
  PerformanceObserver() {
    const observer = new PerformanceObserver(() => {});
    observer.observe({ entryTypes: ['mark'] }); // leaks PerformanceObserver
    return () => observer.disconnect();
  },
  WebSocket({ origin }) {
    const socket = new WebSocket(`${origin.replace('http', 'ws')}/echo`); // leaks WebSocket
    return () => socket.close();
  },
  EventSource({ origin }) {
    const source = new EventSource(`${origin}/events`); // leaks EventSource
    return () => source.close();
  },
  BroadcastChannel() {
    const channel = new BroadcastChannel('leaks'); // leaks BroadcastChannel
    return () => channel.close();
  },
  Worker() {
    const worker = new Worker(URL.createObjectURL(new Blob([''], { type: 'text/javascript' }))); // leaks Worker
    return () => worker.terminate();
  },
};
