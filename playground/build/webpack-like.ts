/** The configuration and the build that webpack and Rspack share. */
import { createRequire } from 'node:module'
import type { Compiler, Configuration, RuntimeModule, Stats, WebpackPluginInstance } from 'webpack'
import type { Options } from 'unplugin-overrides'
import type { App, Bundler, Output } from './bundler.js'

export interface Toolchain {
  version: string
  createCompiler(config: Configuration): Compiler
  overrides(options: Options): WebpackPluginInstance
  DefinePlugin: new (constants: Record<string, string>) => WebpackPluginInstance
  CssPlugin: (new (options: { chunkFilename: string }) => WebpackPluginInstance) & { loader: string }
  swcLoader: string
  /** The text of a module that the `runtimeModule` hook was given. */
  codeOf(module: RuntimeModule): string
}

export function configure(tools: Toolchain, app: App, folder: string): Configuration {
  const swc = {
    jsc: {
      target: 'es2022',
      parser: { syntax: 'typescript', tsx: true },
      transform: { react: { runtime: 'automatic' } },
    },
  }
  const css = {
    loader: createRequire(import.meta.url).resolve('css-loader'),
    options: { modules: { auto: true, namedExport: false, localIdentName: '[local]-[hash:base64:5]' } },
  }
  return {
    mode: 'production',
    context: app.context,
    entry: app.entry,
    devtool: false,
    performance: false,
    output: {
      path: folder,
      clean: true,
      chunkFilename: '[id].[contenthash:8].js',
      chunkLoadingGlobal: app.chunkLoadingGlobal,
    },
    resolve: { extensions: ['.tsx', '.ts', '.js'], alias: app.alias },
    module: {
      rules: [
        { test: /\.tsx?$/, loader: tools.swcLoader, options: swc },
        { test: /\.css$/, type: 'javascript/auto', use: [tools.CssPlugin.loader, css] },
        { test: /\.svg$/, type: 'asset/resource' },
      ],
    },
    plugins: [
      new tools.DefinePlugin(app.define),
      new tools.CssPlugin({ chunkFilename: '[id].[contenthash:8].css' }),
      app.overrides && tools.overrides(app.overrides),
    ],
  }
}

async function build(tools: Toolchain, app: App, folder: string): Promise<Output> {
  const compiler = tools.createCompiler(configure(tools, app, folder))
  const injected: RuntimeModule[] = []
  compiler.hooks.thisCompilation.tap('playground', ({ hooks }) =>
    hooks.runtimeModule.tap('playground', (module) => {
      if (/\boverrides\b/.test(module.name)) injected.push(module)
    }),
  )
  try {
    const stats = await new Promise<Stats>((resolve, reject) =>
      compiler.run((error, result) => (result ? resolve(result) : reject(error))),
    )
    if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString('errors-warnings'))
    const { entrypoints, modules = [] } = stats.toJson({
      all: false,
      entrypoints: true,
      modules: true,
      ids: true,
    })
    const files = entrypoints!.main!.assets!.map(({ name }) => name)
    return {
      version: tools.version,
      scripts: files.filter((file) => file.endsWith('.js')),
      styles: files.filter((file) => file.endsWith('.css')),
      isModule: false,
      bootstrap: injected.map(tools.codeOf).join('\n'),
      registry: Object.fromEntries(
        modules.flatMap(({ name, id }) =>
          name && id != null ? [[name.replace(/^\.\/| \+ \d+ modules?$/g, ''), String(id)]] : [],
        ),
      ),
    }
  } finally {
    await new Promise((resolve) => compiler.close(resolve))
  }
}

export const webpackLike = (id: string, name: string, load: () => Promise<Toolchain>): Bundler => ({
  id,
  name,
  hasRegistry: true,
  build: async (app, folder) => build(await load(), app, folder),
})
