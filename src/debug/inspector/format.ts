const numbers = /* @__PURE__ */ new Intl.NumberFormat('en');

export function format(number: number): string {
  return numbers.format(number);
}

export function counted(count: number, noun: string): string {
  return `${format(count)} ${noun}${count === 1 ? '' : 's'}`;
}
