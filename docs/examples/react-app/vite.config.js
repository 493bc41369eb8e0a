import react from '@vitejs/plugin-react';
import { serveBells } from './server.js';

export default {
  plugins: [
    // By default, React Compiler passes over a component that it refuses.
    react({ babel: { plugins: [['babel-plugin-react-compiler', { panicThreshold: 'all_errors' }]] } }),
    { name: 'bells', configureServer: serveBells, configurePreviewServer: serveBells },
  ],
};
