import { createRequire } from 'node:module'
import type { Bundler } from './bundler.js'
import { rollup, vite } from './rollup-like.js'
import { webpackLike, type Toolchain } from './webpack-like.js'

export async function webpackTools(): Promise<Toolchain> {
  const { default: webpack } = await import('webpack')
  return {
    version: webpack.version,
    createCompiler: (config) => webpack(config),
    overrides: (await import('unplugin-overrides/webpack')).default,
    DefinePlugin: webpack.DefinePlugin,
    CssPlugin: (await import('mini-css-extract-plugin')).default,
    swcLoader: createRequire(import.meta.url).resolve('swc-loader'),
    codeOf: (module) => module.getGeneratedCode() ?? '',
  }
}

export async function rspackTools(): Promise<Toolchain> {
  const { rspack } = await import('@rspack/core')
  // Rspack has webpack's API under types of its own.
  return {
    version: rspack.rspackVersion,
    createCompiler: rspack,
    overrides: (await import('unplugin-overrides/rspack')).default,
    DefinePlugin: rspack.DefinePlugin,
    CssPlugin: rspack.CssExtractRspackPlugin,
    swcLoader: 'builtin:swc-loader',
    codeOf: (module: { source?: { source: Buffer | string } }) => String(module.source?.source ?? ''),
  } as unknown as Toolchain
}

/** The site shows one storefront for each. Customers' scripts are compiled against the first one's manifest. */
export const bundlers: Bundler[] = [
  webpackLike('webpack', 'webpack', webpackTools),
  webpackLike('rspack', 'Rspack', rspackTools),
  rollup,
  vite,
]
