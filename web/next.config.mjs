// An installed Millrace reads this file too, so it imports nothing and holds no settings.

/** @type {import("next").NextConfig} */
const config = {
  poweredByHeader: false,
  images: { unoptimized: true },
  // `npm run typecheck` does this, so that a first start does not wait for it.
  typescript: { ignoreBuildErrors: true },
  experimental: {
    // The folder may be read-only once installed.
    isrFlushToDisk: false,
    // The web app shares its process with the engine: a page takes memory only once somebody opens it.
    preloadEntriesOnStart: false,
  },
  redirects: async () => [{ source: "/", destination: "/dashboard", permanent: false }],
  headers: async () => [
    {
      source: "/:path*",
      headers: [
        { key: "Referrer-Policy", value: "same-origin" },
        { key: "X-Content-Type-Options", value: "nosniff" },
        { key: "X-Frame-Options", value: "DENY" },
      ],
    },
  ],
};

export default config;
