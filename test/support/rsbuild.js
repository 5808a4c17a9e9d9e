import { webpackLike } from './bundlers.js'

/** A row whose Rspack config is laid over Rsbuild's own. `load` gives the package. */
export function rsbuildRow(name, load) {
  const row = webpackLike(name, 'rsbuild', async () => (await load()).rspack)

  async function build(root, { options = {}, ...settings } = {}) {
    const { default: overrides } = await import('../../dist/rsbuild.js')
    const { mode, entry, ...rspack } = await row.configure(root, { ...settings, options: false })
    const rsbuildConfig = {
      mode,
      logLevel: 'silent',
      plugins: options ? [overrides(options)] : [],
      source: { entry: typeof entry === 'string' ? { main: entry } : entry },
      output: { distPath: { js: '', jsAsync: '' }, filenameHash: false },
      dev: { hmr: false, lazyCompilation: false, progressBar: false },
      tools: { htmlPlugin: false, rspack },
    }
    const compiler = await (await (await load()).createRsbuild({ cwd: root, rsbuildConfig })).createCompiler()
    return row.run(compiler, settings)
  }
  return { ...row, build }
}
