import 'zone.js';

export { default } from './leaks.js';
