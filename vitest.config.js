import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const EXCLUDED = ['**/node_modules/**', 'test/fixtures/**']

const suite = (name, include, exclude = []) => ({
  extends: true,
  test: { name, include, exclude: [...EXCLUDED, ...exclude], provide: { suite: name } },
})

export default defineConfig({
  // Unit tests import source, which the build would have given this constant.
  define: { DIST_URL: JSON.stringify(new URL('dist/', import.meta.url).href) },
  // The editor's source imports the plugin as its users do.
  resolve: {
    alias: { 'unplugin-overrides/compiler': fileURLToPath(new URL('dist/compiler.js', import.meta.url)) },
  },
  test: {
    projects: [
      suite('quick', ['{test,workbench/test}/**/*.test.js'], ['**/*.slow.test.js']),
      suite('slow', ['{test,workbench/test}/**/*.slow.test.js']),
      // The same files again, with `live: 'preview'`. The others are about IDs, or about the table of `live: true`.
      suite('preview', ['test/conformance/*.test.js'], ['**/{ids,lazy-table,first-load,visitors}.test.js']),
      // And again, where test/support/rows.js gives older bundlers.
      suite(
        'oldest',
        ['test/conformance/*.test.js', 'test/toolchains/rebuilds.test.js'],
        ['**/*.slow.test.js'],
      ),
      // With the oldest and the newest passing, these need only the files that go through most of an adapter.
      suite('between', ['test/conformance/{es-modules,commonjs,micro-frontends,top-level-await}.test.js']),
    ],
    globalSetup: 'test/support/scratch.js',
    setupFiles: 'test/support/one-core.js',
    // Tests run real production builds. These limits only catch a hang.
    testTimeout: 120_000,
    hookTimeout: 180_000,
    // Test pages load ES module builds with `vm.SourceTextModule`.
    execArgv: ['--experimental-vm-modules', '--disable-warning=ExperimentalWarning'],
    maxWorkers: '100%',
    server: { deps: { external: [/\/dist\//, /\/test\/versions\//] } },
  },
})
