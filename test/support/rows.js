import { bundlers, webpackLike } from './bundlers.js'

/** The conformance suite's rows: every bundler, and the oldest versions that the peer ranges allow. */
export const rows = [
  ...bundlers,
  webpackLike('oldest webpack', 'webpack', async () => (await import('oldest-webpack')).default),
  webpackLike('oldest Rspack', 'rspack', async () => (await import('oldest-rspack')).rspack),
]
