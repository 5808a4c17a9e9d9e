import { inject } from 'vitest'
import { previewScript } from '../../dist/compiler.js'
import { load } from '../versions/index.js'
import { bundlers, webpackLike } from './bundlers.js'
import { rolldownRow, rollupRow, viteRow } from './rollup-likes.js'
import { rsbuildRow } from './rsbuild.js'

const rspackRow = (name, alias) => webpackLike(name, 'rspack', async () => (await load(alias)).rspack)

const EARLY_RSPACK = { namespacesChunks: false, keepsLeadingZero: false }

/** The same bundler with only the core in its bundles. A page brings the live layer first, as a preview does. */
const previewRow = (bundler) => ({
  ...bundler,
  name: `${bundler.name}, previewed`,
  async build(root, { options = {}, ...settings } = {}) {
    const mode = options.expose && { live: 'preview' }
    const build = await bundler.build(root, { ...settings, options: options && { ...mode, ...options } })
    return { ...build, preview: build.manifest && previewScript(build.manifest) }
  },
})

const ROWS = {
  preview: bundlers.map(previewRow),
  /** The oldest versions that the plugin accepts. */
  oldest: [
    webpackLike('webpack 5.75', 'webpack', async () => (await load('webpack-5.75')).default, {
      experiments: { topLevelAwait: true },
    }),
    { ...rspackRow('Rspack 1.7', 'rspack-1.7'), ...EARLY_RSPACK },
    rollupRow('Rollup 4.2', () => load('rollup-4.2')),
    rolldownRow('Rolldown 1.0', () => load('rolldown-1.0')),
    viteRow('Vite 5', () => load('vite-5')),
  ],
  /** Rsbuild 1, and the first of each major version between the oldest and the newest. */
  between: [
    { ...rspackRow('Rspack 2.0', 'rspack-2.0'), ...EARLY_RSPACK },
    { ...rsbuildRow('Rsbuild 1', () => load('rsbuild-1')), ...EARLY_RSPACK },
    viteRow('Vite 6', () => load('vite-6')),
    viteRow('Vite 7', () => load('vite-7')),
  ],
}

/** The conformance suite's rows. It runs once on each set: see vitest.config.js. */
export const rows = ROWS[inject('suite')] ?? bundlers
