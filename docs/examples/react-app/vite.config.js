import react from '@vitejs/plugin-react';
import { serveBells } from './server.js';

export default {
  plugins: [
    react({
      // In a checkout, Belfry's own build lies outside node_modules.
      include: /\.tsx$/,
      // By default, React Compiler passes over a component that it refuses.
      babel: { plugins: [['babel-plugin-react-compiler', { panicThreshold: 'all_errors' }]] },
    }),
    { name: 'bells', configureServer: serveBells, configurePreviewServer: serveBells },
  ],
};
