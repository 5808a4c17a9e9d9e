import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  // Unit tests import source, which the build would have given this constant.
  define: { DIST_URL: JSON.stringify(new URL('dist/', import.meta.url).href) },
  // The editor's source imports the plugin as its users do.
  resolve: {
    alias: { 'unplugin-overrides/compiler': fileURLToPath(new URL('dist/compiler.js', import.meta.url)) },
  },
  test: {
    include: ['test/**/*.test.js', 'workbench/test/**/*.test.js'],
    exclude: ['**/node_modules/**', 'test/fixtures/**'],
    globalSetup: 'test/support/scratch.js',
    setupFiles: 'test/support/one-core.js',
    // Tests run real production builds. These limits only catch a hang.
    testTimeout: 120_000,
    hookTimeout: 180_000,
    // Test pages load ES module builds with `vm.SourceTextModule`.
    execArgv: ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning'],
    maxWorkers: '100%',
    server: { deps: { external: [/\/dist\//] } },
  },
})
