import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { compileScript, compileTemplate, parse } from 'vue/compiler-sfc'
import { compile, formatDiagnostic, parseManifest, previewScript } from '../../dist/compiler.js'
import { writeFiles } from '../support/project.js'

const swc = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'ecmascript', jsx: true },
    transform: { react: { runtime: 'automatic' } },
  },
}

/** Builds src/index.jsx. */
export function buildWithJsx(bundler, root, { alias = {}, ...settings } = {}) {
  const loader = bundler.entryPoint === 'rspack' ? 'builtin:swc-loader' : 'swc-loader'
  return bundler.build(root, {
    entry: './src/index.jsx',
    config: {
      resolve: { alias },
      module: { rules: [{ test: /\.jsx$/, loader, options: swc }] },
      optimization: { minimize: loader !== 'swc-loader' },
    },
    vite: { resolve: { alias }, oxc: { jsx: { runtime: 'automatic' } } },
    ...settings,
  })
}

export async function scriptFor(build, files, options) {
  const result = await compile(files, { manifest: parseManifest(build.manifest), ...options })
  if (!result.ok) throw Error(result.diagnostics.map(formatDiagnostic).join('\n'))
  return result.script
}

/** A folder with one fork, in which each pair of texts is replaced. */
export function forkOf(build, file, ...edits) {
  let source = readFileSync(join(build.root, file), 'utf8')
  for (const [before, after] of edits) {
    expect(source).toContain(before)
    source = source.replace(before, after)
  }
  return { [file]: source }
}

/** For the compiler's `transform`. */
export function compileVue(source, filename) {
  if (!filename.endsWith('.vue')) return undefined
  const { descriptor } = parse(source, { filename })
  const settings = { id: 'fork', isProd: true }
  if (descriptor.scriptSetup) return compileScript(descriptor, { ...settings, inlineTemplate: true }).content
  const script = descriptor.script
    ? compileScript(descriptor, { ...settings, genDefaultAs: 'options' }).content
    : 'const options = {}'
  const { code } = compileTemplate({ ...settings, filename, source: descriptor.template.content })
  return `${script}\n${code.replace('export function', 'function')}\nexport default Object.assign(options, { render })`
}

export function withChecks(page) {
  const textOf = (id) => page.evaluate((other) => document.getElementById(other).textContent.trim(), id)
  return Object.assign(page, {
    textOf,
    shows: (id, text) => expect.poll(() => textOf(id), { timeout: 10_000, message: id }).toBe(text),
    /** What has been raised once the page is at rest. */
    errors: () => page.evaluate(() => new Promise((resolve) => setTimeout(() => resolve(app.errors), 30))),
  })
}

/** Opens a build, with a script before it if `early` holds a folder. It is an author's page, with the live layer. */
export async function openApp(chromium, build, early, compileOptions) {
  const script = early ? await scriptFor(build, early, compileOptions) : ''
  writeFiles(build.folder, { 'early.js': previewScript(build.manifest) + script })
  const type = build.format ? 'module' : 'text/javascript'
  const page = await chromium.open(build, { head: '<script src="early.js"></script>', type })
  let count = 0
  return Object.assign(withChecks(page), {
    async apply(files, options) {
      const url = `late-${++count}.js`
      writeFiles(build.folder, { [url]: await scriptFor(build, files, { ...compileOptions, ...options }) })
      await page.addScriptTag({ url })
    },
  })
}
