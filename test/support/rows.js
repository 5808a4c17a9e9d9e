import { inject } from 'vitest'
import { bundlers, webpackLike } from './bundlers.js'
import { rolldownRow, rollupRow, viteRow } from './rollup-likes.js'

/** The oldest versions that the peer ranges allow. */
export const oldestBundlers = [
  webpackLike('oldest webpack', 'webpack', async () => (await import('oldest-webpack')).default),
  webpackLike('oldest Rspack', 'rspack', async () => (await import('oldest-rspack')).rspack),
  rollupRow('oldest Rollup', () => import('oldest-rollup')),
  rolldownRow('oldest Rolldown', () => import('oldest-rolldown')),
  viteRow('oldest Vite', () => import('oldest-vite')),
]

/** The conformance suite's rows. It runs once on each set: see vitest.config.js. */
export const rows = inject('suite') === 'oldest' ? oldestBundlers : bundlers
