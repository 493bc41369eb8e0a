// Makes Node a runtime with no WeakRef or FinalizationRegistry. Import this before Belfry.
import { JSDOM } from 'jsdom';

/** jsdom itself needs both to create a page, so that is done first. */
export const page = new JSDOM('<p></p>').window;

delete globalThis.WeakRef;
delete globalThis.FinalizationRegistry;
