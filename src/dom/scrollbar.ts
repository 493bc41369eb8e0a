import { method, read, windowOf } from './built-in.js';

/** Whether a pointer is on a scrollbar that takes up room, of the page or of the element that the event is for. */
export function isOnScrollbar(event: PointerEvent, target: Element): boolean {
  const view = windowOf(target);
  // A phone's page can be wider than its viewport, which would look like a scrollbar here.
  if (!view || event.pointerType === 'touch') return false;
  return isOnPageScrollbar(event, view) || isOnElementScrollbar(event, target, view);
}

/** How far `element` is scrolled, in a form that can be compared. */
export function scrollPositionOf(element: Element): string {
  return `${read(element, 'scrollLeft')} ${read(element, 'scrollTop')}`;
}

function isOnPageScrollbar({ clientX, clientY }: PointerEvent, view: Window): boolean {
  const page = read(view.document, 'scrollingElement');
  if (!page?.clientWidth) return false;
  return (
    isBetween(clientX, page.clientWidth, view.innerWidth) || isBetween(clientY, page.clientHeight, view.innerHeight)
  );
}

/** An element's scrollbars are the part of it that is within its borders and outside its client area. */
function isOnElementScrollbar({ clientX, clientY }: PointerEvent, element: Element, view: Window): boolean {
  const style = view.getComputedStyle(element);
  if (!/auto|scroll/.test(style.overflow) || !read(element, 'clientWidth')) return false;
  const box = method(element, 'getBoundingClientRect')();

  const isInGutter = (
    fraction: number,
    size: 'Width' | 'Height',
    start: 'Left' | 'Top',
    end: 'Right' | 'Bottom',
  ): boolean => {
    const length = read(element as HTMLElement, `offset${size}`);
    const clientStart = read(element, `client${start}`);
    const clientEnd = clientStart + read(element, `client${size}`);
    // The box is measured after CSS transforms, and the other lengths before them.
    const point = fraction * length;
    return (
      isBetween(point, parseFloat(style[`border${start}Width`]), clientStart) ||
      isBetween(point, clientEnd, length - parseFloat(style[`border${end}Width`]))
    );
  };
  return (
    isInGutter((clientX - box.left) / box.width, 'Width', 'Left', 'Right') ||
    isInGutter((clientY - box.top) / box.height, 'Height', 'Top', 'Bottom')
  );
}

function isBetween(value: number, start: number, end: number): boolean {
  return start <= value && value < end;
}
