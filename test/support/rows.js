import { bundlers, webpackLike } from './bundlers.js'
import { rolldownRow, rollupRow, viteRow } from './rollup-likes.js'

/** The conformance suite's rows: every bundler, and the oldest versions that the peer ranges allow. */
export const rows = [
  ...bundlers,
  webpackLike('oldest webpack', 'webpack', async () => (await import('oldest-webpack')).default),
  webpackLike('oldest Rspack', 'rspack', async () => (await import('oldest-rspack')).rspack),
  rollupRow('oldest Rollup', () => import('oldest-rollup')),
  rolldownRow('oldest Rolldown', () => import('oldest-rolldown')),
  viteRow('oldest Vite', () => import('oldest-vite')),
]
