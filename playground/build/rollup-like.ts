/** The storefront's Rollup and Vite builds. */
import { readFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import type { Plugin } from 'rollup'
import type { App, Bundler, Output } from './bundler.js'

const ENTRY = 'main.js'

/** Notes the plugin's runtime module, as the app's minifier gets it. */
function recordBootstrap(): Plugin & { code(): string } {
  let code = ''
  return {
    name: 'playground:bootstrap',
    code: () => code,
    buildEnd() {
      const id = [...this.getModuleIds()].find((other) => other.endsWith('/overrides-runtime.js'))
      code = (id && this.getModuleInfo(id)?.code) || ''
    },
  }
}

const failOnWarning = (level: string, { message }: { message: string }): void => {
  if (level === 'warn') throw new Error(message)
}

const outputOf = (version: string, styles: string[], bootstrap: string): Output => ({
  version,
  scripts: [ENTRY],
  styles,
  isModule: true,
  bootstrap,
  registry: {},
})

const constantsOf = (app: App): Record<string, string> => ({
  'process.env.NODE_ENV': '"production"',
  ...app.define,
})

/** What Rollup leaves to plugins: aliases, TypeScript, constants, styles, images and minifying. */
async function toolchain(app: App): Promise<Plugin> {
  const { transform } = await import('esbuild')
  const { transform: transformCss } = await import('lightningcss')
  const sheets = new Map<string, string>()
  return {
    name: 'playground:toolchain',
    resolveId(specifier, importer) {
      const alias = Object.keys(app.alias).find(
        (name) => specifier === name || specifier.startsWith(`${name}/`),
      )
      return alias ? this.resolve(app.alias[alias] + specifier.slice(alias.length), importer) : null
    },
    load(id) {
      if (id.endsWith('.svg')) {
        const file = this.emitFile({ type: 'asset', name: basename(id), source: readFileSync(id) })
        return `export default import.meta.ROLLUP_FILE_URL_${file}`
      }
      if (!id.endsWith('.css')) return null
      const { code, exports } = transformCss({
        filename: id,
        projectRoot: app.context,
        code: readFileSync(id),
        cssModules: id.endsWith('.module.css'),
        minify: true,
      })
      sheets.set(id, code.toString())
      const names = Object.entries(exports ?? {}).map(([local, { name }]) => [local, name])
      return `export default ${JSON.stringify(Object.fromEntries(names.sort()))}`
    },
    transform(code, id) {
      if (!/\.tsx?$/.test(id) && !(id.endsWith('.js') && code.includes('process.env'))) return null
      const loader = id.endsWith('.tsx') ? 'tsx' : id.endsWith('.ts') ? 'ts' : 'js'
      return transform(code, { loader, jsx: 'automatic', define: constantsOf(app) }).then(
        (result) => result.code,
      )
    },
    renderChunk: async (code) => (await transform(code, { minify: true })).code,
    generateBundle() {
      // In the order of the imports, not of loading.
      const seen = new Set<string>()
      const visit = (id: string): string => {
        const info = seen.has(id) ? null : this.getModuleInfo(id)
        seen.add(id)
        return info
          ? [...info.importedIds, ...info.dynamicallyImportedIds].map(visit).join('') + (sheets.get(id) ?? '')
          : ''
      }
      this.emitFile({ type: 'asset', fileName: 'main.css', source: visit(resolve(app.context, app.entry)) })
    },
  }
}

export const rollup: Bundler = {
  id: 'rollup',
  name: 'Rollup',
  hasRegistry: false,
  async build(app, folder) {
    const { rollup: bundle, VERSION } = await import('rollup')
    const { nodeResolve } = await import('@rollup/plugin-node-resolve')
    // Their declarations describe the CommonJS builds.
    const load = async (name: string): Promise<() => Plugin> => (await import(name)).default
    const { default: overrides } = await import('unplugin-overrides/rollup')
    const bootstrap = recordBootstrap()
    const built = await bundle({
      input: resolve(app.context, app.entry),
      onLog: failOnWarning,
      plugins: [
        await toolchain(app),
        nodeResolve({ browser: true, extensions: ['.tsx', '.ts', '.js'] }),
        (await load('@rollup/plugin-commonjs'))(),
        (await load('@rollup/plugin-json'))(),
        // Rollup does not know what a plugin replaces, so the constants are given again.
        app.overrides && overrides({ context: app.context, define: app.define, ...app.overrides }),
        bootstrap,
      ],
    })
    await built.write({ dir: folder, entryFileNames: ENTRY }).finally(() => built.close())
    return outputOf(VERSION, ['main.css'], bootstrap.code())
  },
}

export const vite: Bundler = {
  id: 'vite',
  name: 'Vite',
  hasRegistry: false,
  async build(app, folder) {
    const { build, version } = await import('vite')
    const { default: overrides } = await import('unplugin-overrides/vite')
    const bootstrap = recordBootstrap()
    const result = await build({
      root: app.context,
      base: './',
      configFile: false,
      logLevel: 'silent',
      plugins: [app.overrides && overrides(app.overrides), bootstrap as never],
      resolve: { alias: app.alias },
      // Vite would otherwise follow this process's NODE_ENV.
      define: constantsOf(app),
      oxc: { jsx: { development: false } },
      build: {
        outDir: folder,
        emptyOutDir: true,
        assetsDir: '',
        assetsInlineLimit: 0,
        rolldownOptions: {
          input: resolve(app.context, app.entry),
          checks: { pluginTimings: false },
          onLog: failOnWarning,
          output: { entryFileNames: ENTRY },
        },
      },
    })
    const entry = 'output' in result ? result.output[0] : undefined
    return outputOf(version, [...(entry?.viteMetadata?.importedCss ?? [])], bootstrap.code())
  },
}
