import { mkdtempSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { buildResult } from './bundlers.js'

export const runtimeAlias = {
  'unplugin-overrides/runtime': join(import.meta.dirname, '../../dist/runtime.js'),
}

/**
 * `run` builds and gives the output's files. Besides what every bundler's `build` takes, these take `format`,
 * `minify`, `plugins` (put before ours), and `input` and `output` for the bundler's own options.
 */
function rollupLike(name, entryPoint, run) {
  return {
    name,
    entryPoint,
    hasRegistry: false,

    async build(root, settings = {}) {
      const {
        options = {},
        mode = 'production',
        entry = './src/index.js',
        format = 'es',
        allowErrors,
      } = settings
      const { default: overrides } = await import(`../../dist/${entryPoint}.js`)
      const folder = mkdtempSync(join(root, 'dist-'))
      const [errors, warnings, cycles] = [[], [], []]
      const files = Object.entries(typeof entry === 'string' ? { main: entry } : entry)
      const output = await run({
        root,
        mode,
        minify: settings.minify ?? mode === 'production',
        plugins: [
          ...(settings.plugins ?? []),
          ...(options ? [overrides({ context: root, ...options })] : []),
        ],
        input: {
          input: Object.fromEntries(files.map(([key, file]) => [key, resolve(root, file)])),
          // Rollup warns of every cycle in an app, with or without the plugin.
          onLog: (level, { code, message }) =>
            level === 'warn' &&
            (code === 'CIRCULAR_DEPENDENCY' ? cycles : warnings).push(stripVTControlCharacters(message)),
          ...settings.input,
        },
        output: { dir: folder, format, ...settings.output },
        vite: settings.vite,
      }).catch((error) => (errors.push(stripVTControlCharacters(error.message)), []))

      const entries = Object.fromEntries(
        output.filter(({ isEntry }) => isEntry).map((chunk) => [chunk.name, [chunk.fileName]]),
      )
      const scripts = entries[files[0][0]]
      return buildResult({
        root,
        folder,
        scripts,
        entries,
        errors,
        warnings,
        allowErrors,
        cycles,
        format,
        output,
      })
    },
  }
}

const oneFile = ({ format }, option) => (format === 'iife' ? option : {})

/** `load` gives the package, so that another version can stand in. */
export const rollupRow = (name, load) =>
  rollupLike(name, 'rollup', async ({ mode, minify, plugins, input, output }) => {
    const [{ rollup }, { nodeResolve }, { default: commonjs }, { default: json }, { transform }] =
      await Promise.all([
        load(),
        import('@rollup/plugin-node-resolve'),
        import('@rollup/plugin-commonjs'),
        import('@rollup/plugin-json'),
        import('esbuild'),
      ])
    const app = {
      name: 'app',
      resolveId: (specifier) => runtimeAlias[specifier],
      transform: (code) =>
        code.includes('process.env.NODE_ENV')
          ? { code: code.replaceAll('process.env.NODE_ENV', `"${mode}"`), map: null }
          : null,
      renderChunk: (code, _, { sourcemap }) =>
        minify ? transform(code, { minify, sourcemap: !!sourcemap }) : null,
    }
    const bundle = await rollup({
      ...input,
      // As the command line does.
      output,
      plugins: [app, nodeResolve({ browser: true }), commonjs(), json(), ...plugins],
    })
    const written = await bundle.write({ ...oneFile(output, { inlineDynamicImports: true }), ...output })
    await bundle.close()
    return Object.assign(written.output, { cache: bundle.cache })
  })

export const rolldownRow = (name, load) =>
  rollupLike(name, 'rolldown', async ({ root, mode, minify, plugins, input, output }) => {
    const bundle = await (
      await load()
    ).rolldown({
      cwd: root,
      tsconfig: false,
      checks: { pluginTimings: false },
      plugins,
      ...input,
      resolve: { alias: { ...runtimeAlias, ...input.resolve?.alias } },
      transform: {
        ...input.transform,
        define: { 'process.env.NODE_ENV': `"${mode}"`, ...input.transform?.define },
      },
    })
    try {
      return (await bundle.write({ minify, ...oneFile(output, { codeSplitting: false }), ...output })).output
    } finally {
      await bundle.close()
    }
  })

export const viteRow = (name, load) =>
  rollupLike(
    name,
    'vite',
    async ({ root, mode, minify, plugins, input, output: { dir, sourcemap, ...output }, vite }) => {
      const { build, mergeConfig, rolldownVersion } = await load()
      const config = {
        root,
        mode,
        configFile: false,
        logLevel: 'silent',
        plugins,
        define: { 'process.env.NODE_ENV': `"${mode}"` },
        resolve: { alias: runtimeAlias },
        build: {
          outDir: dir,
          minify,
          sourcemap,
          target: 'esnext',
          // The test page has no `link` elements.
          modulePreload: false,
          reportCompressedSize: false,
          chunkSizeWarningLimit: Infinity,
          ...(rolldownVersion ? {} : { commonjsOptions: { include: [/./] } }),
          rollupOptions: {
            ...(rolldownVersion && { cwd: root, checks: { pluginTimings: false } }),
            ...input,
            output,
          },
        },
      }
      // Vite goes by this rather than by its mode, and the test runner has set it.
      const before = process.env.NODE_ENV
      process.env.NODE_ENV = mode
      try {
        return (await build(mergeConfig(config, vite ?? {}))).output
      } finally {
        process.env.NODE_ENV = before
      }
    },
  )

export const rollup = rollupRow('Rollup', () => import('rollup'))
export const rolldown = rolldownRow('Rolldown', () => import('rolldown'))
export const vite = viteRow('Vite', () => import('vite'))

export const rollupLikes = [rollup, rolldown, vite]
