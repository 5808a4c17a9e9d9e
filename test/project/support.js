import { execFile } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { compile, eject, formatDiagnostic, parseManifest } from '../../dist/compiler.js'
import { openProject } from '../../dist/project.js'
import { createProject, repository, writeFiles } from '../support/project.js'

const runWith = (load) => [
  '--input-type=module',
  '--eval',
  `${load}
  bundler((await import(process.cwd() + '/' + process.argv[1])).default, (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? Error(stats.toString('errors-only'))
  })`,
]
const bin = (path, ...args) => [join(repository, 'node_modules', path), ...args]

/** What builds a release from a config file, as a user would run it. */
const COMMANDS = {
  webpack: (config) => [...runWith("import bundler from 'webpack'"), config],
  rspack: (config) => [...runWith("import { rspack as bundler } from '@rspack/core'"), config],
  rsbuild: (config) => bin('@rsbuild/core/bin/rsbuild.js', 'build', '--config', config),
  vite: (config) => bin('vite/bin/vite.js', 'build', '--config', config),
  rollup: (config) => bin('rollup/dist/bin/rollup', '--config', config),
  rolldown: (config) => bin('rolldown/bin/cli.mjs', '--config', config),
}

/** A checkout with the plugin installed, whose config writes `dist/main.js` and perhaps `dist/main.css`. */
export function createCheckout(files) {
  const root = createProject({ 'package.json': '{ "name": "shop", "type": "module" }', ...files })
  mkdirSync(join(root, 'node_modules'), { recursive: true })
  symlinkSync(repository, join(root, 'node_modules/unplugin-overrides'))
  return root
}

export async function buildRelease(root, bundler, { config = `${bundler}.config.js`, env } = {}) {
  const options = { cwd: root, env: { ...process.env, NODE_ENV: 'production', ...env } }
  await promisify(execFile)(process.execPath, COMMANDS[bundler](config), options)
  return parseManifest(readFileSync(join(root, 'dist/overrides.manifest.json')))
}

/** A built app with its project open. Close `project` when done. */
export async function openApp(bundler, files, options) {
  const root = createCheckout(files)
  const [manifest, project] = await Promise.all([
    buildRelease(root, bundler),
    openProject({ dir: root, ...options }),
  ])
  const app = {
    root,
    manifest,
    project,
    compile: (folder, more) => compile(folder, { manifest: app.manifest, project, ...more }),
    /** Each diagnostic as the command line prints it. */
    said: async (folder) => (await app.compile(folder)).diagnostics.map(formatDiagnostic),
    /** Every exposed file, unchanged. */
    forks: () =>
      Object.assign(
        {},
        ...Object.entries(manifest.modules)
          .filter(([path, { exposed }]) => exposed && !path.includes('?'))
          .map(([path]) => eject(path, { manifest }).files),
      ),
  }
  return app
}

let pages = 0

/** Writes a page of the app that loads a folder's script first, and gives its name. Any diagnostic fails the test. */
export async function pageWith(app, folder) {
  const result = folder && (await app.compile(folder, { inlineLimit: 4096 }))
  if (result?.diagnostics.length) throw Error(result.diagnostics.map(formatDiagnostic).join('\n'))
  const name = `page-${pages++}`
  writeFiles(join(app.root, 'dist'), {
    ...Object.fromEntries((result?.assets ?? []).map(({ name: file, bytes }) => [file, bytes])),
    [`${name}.js`]: result?.script ?? '',
    [`${name}.html`]: `<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="main.css"><div id="root"></div>
      <script src="${name}.js"></script><script type="module" src="main.js"></script>`,
  })
  return { path: `${name}.html`, ...result }
}

export const styleOf = (page, selector, property) =>
  page.$eval(selector, (element, name) => getComputedStyle(element).getPropertyValue(name), property)

export const markupOf = (page) => page.$eval('#root', (root) => root.innerHTML)
