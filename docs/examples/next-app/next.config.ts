import type { NextConfig } from 'next';

export default {
  // Next.js would take Belfry's checkout, which has a lock file too, for the root of this app.
  turbopack: { root: import.meta.dirname },
  devIndicators: false,
  agentRules: false,
  experimental: { agentUpgrade: false },
} satisfies NextConfig;
