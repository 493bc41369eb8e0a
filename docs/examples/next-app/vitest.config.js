export default {
  resolve: { alias: { '@': import.meta.dirname } },
  test: { environment: 'jsdom', setupFiles: ['fake-indexeddb/auto'], testTimeout: 60_000 },
};
