import { existsSync, mkdtempSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { rollupLikes } from './rollup-likes.js'

export function readManifest(...folders) {
  const file = folders.map((folder) => join(folder, 'overrides.manifest.json')).find(existsSync)
  return file && JSON.parse(readFileSync(file, 'utf8'))
}

/** What every bundler's `build` returns. `scripts` are the files that a page must load, in order. */
export function buildResult({ root, folder, scripts, errors, warnings, allowErrors, ...rest }) {
  if (errors.length > 0 && !allowErrors) throw new Error(errors.join('\n'))
  const manifest = readManifest(folder, join(root ?? folder, '.overrides'))
  const read = (file) => readFileSync(join(folder, file), 'utf8')
  const id = (path) => {
    if (!manifest.modules[path])
      throw new Error(`${path} is not in: ${Object.keys(manifest.modules).join(', ')}`)
    return manifest.modules[path].id
  }
  return { root, folder, scripts, errors, warnings, manifest, read, id, ...rest }
}

/** `load` gives the bundler's function, on first use, as each takes a while. `defaults` are for every config. */
export function webpackLike(name, entryPoint, load, defaults = {}) {
  const bundler = {
    name,
    entryPoint,
    /** It has `flush` and the chunk push. */
    hasRegistry: true,
    /** The plugin can give its chunks IDs that depend on the namespace. */
    namespacesChunks: true,
    /** An ID such as `0123` stays a string. */
    keepsLeadingZero: true,
    load,

    /** `options: false` leaves the plugin out. `config` is laid over the defaults. */
    async configure(root, { options = {}, mode = 'production', entry = './src/index.js', config = {} } = {}) {
      const { default: overrides } = await import(`../../dist/${entryPoint}.js`)
      const extra = typeof config === 'function' ? config(await load()) : config
      return {
        context: root,
        mode,
        entry,
        devtool: false,
        performance: false,
        ...defaults,
        ...extra,
        output: { path: mkdtempSync(join(root, 'dist-')), publicPath: '', ...extra.output },
        resolve: {
          ...extra.resolve,
          alias: {
            'unplugin-overrides/runtime': join(import.meta.dirname, '../../dist/runtime.js'),
            ...extra.resolve?.alias,
          },
        },
        plugins: [...(options ? [overrides(options)] : []), ...(extra.plugins ?? [])],
      }
    },

    async build(root, settings = {}) {
      const config = await bundler.configure(root, settings)
      return bundler.run((await load())(config), settings)
    },

    async run(compiler, settings) {
      const stats = await new Promise((resolve, reject) =>
        compiler.run((error, result) => (error ? reject(error) : resolve(result))),
      )
      const result = bundler.result(stats, settings)
      await new Promise((resolve) => compiler.close(resolve))
      return result
    },

    result(stats, { allowErrors } = {}) {
      const json = stats.toJson({ all: false, errors: true, warnings: true, entrypoints: true })
      const messages = (list) =>
        list.map(({ message }) => stripVTControlCharacters(message).replace(/\n\s*│ ?/g, ' '))
      const entries = Object.fromEntries(
        Object.entries(json.entrypoints).map(([entry, { assets }]) => [
          entry,
          assets.map((asset) => asset.name).filter((file) => /\.[cm]?js$/.test(file)),
        ]),
      )
      return buildResult({
        root: stats.compilation.options.context,
        folder: stats.compilation.options.output.path,
        scripts: Object.values(entries)[0],
        entries,
        errors: messages(json.errors),
        warnings: messages(json.warnings),
        allowErrors,
      })
    },
  }
  return bundler
}

export const webpack = webpackLike('webpack', 'webpack', async () => (await import('webpack')).default)
export const rspack = webpackLike('Rspack', 'rspack', async () => (await import('@rspack/core')).rspack)

export const webpackLikes = [webpack, rspack]

/** The rows of the conformance suite. */
export const bundlers = [...webpackLikes, ...rollupLikes]
