// One plugin object, in several builds at once.
import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { buildResult, bundlers, readManifest } from '../support/bundlers.js'
import { exporting, openPage } from '../support/page.js'
import { createProject } from '../support/project.js'

const NAMES = ['tea', 'cake']
const filesOf = (name) => ({
  [`${name}/index.js`]: `import { word } from './views/${name}.js'; globalThis.app = () => word`,
  [`${name}/views/${name}.js`]: `export const word = '${name}'`,
})
const createApps = () => createProject(Object.assign({}, ...NAMES.map(filesOf)))
const pluginFor = async (entryPoint, context) =>
  (await import(`../../dist/${entryPoint}.js`)).default({ context, expose: '*/views/**' })

async function expectOwnApp(build, name) {
  const path = `${name}/views/${name}`
  expect(Object.keys(build.manifest.modules)).toEqual([path])
  const { app, runtime } = await openPage(build)
  expect(app()).toBe(name)
  await runtime.override({ [build.id(path)]: exporting({ word: 'mine' }) })
  expect(app()).toBe('mine')
}
const written = (folder, script = 'index.js') =>
  buildResult({ folder, scripts: [script], errors: [], format: 'es' })

describe.each(bundlers.filter(({ hasRegistry }) => !hasRegistry))('$name', (bundler) => {
  it('keeps two builds apart', async () => {
    const root = createApps()
    const plugins = [await pluginFor(bundler.entryPoint, root)]
    const builds = await Promise.all(
      NAMES.map((name) => bundler.build(root, { options: false, plugins, entry: `${name}/index.js` })),
    )
    for (const [index, name] of NAMES.entries()) await expectOwnApp(builds[index], name)
  })
})

it.each(['rollup', 'rolldown'])('keeps two configs apart in a %s watch', async (bundler) => {
  const root = createApps()
  const plugins = [await pluginFor(bundler, root)]
  const folderOf = (name) => join(root, `dist-${name}`)
  const watcher = (await import(bundler)).watch(
    NAMES.map((name) => ({ input: join(root, name, 'index.js'), output: { dir: folderOf(name) }, plugins })),
  )
  onTestFinished(() => watcher.close())
  await new Promise((resolve, reject) =>
    watcher.on('event', ({ code, error }) => {
      if (code === 'ERROR') reject(error)
      if (code === 'END' && NAMES.every((name) => readManifest(folderOf(name)))) resolve()
    }),
  )
  for (const name of NAMES) await expectOwnApp(written(folderOf(name)), name)
})

it('writes several outputs of one Rolldown bundle at once', async () => {
  const root = createApps()
  const plugins = [await pluginFor('rolldown', root)]
  const bundle = await (await import('rolldown')).rolldown({ input: join(root, 'tea/index.js'), plugins })
  onTestFinished(() => bundle.close())
  const folders = [1, 2, 3].map(() => mkdtempSync(join(root, 'dist-')))
  await Promise.all(folders.map((dir) => bundle.write({ dir })))
  for (const folder of folders) await expectOwnApp(written(folder), 'tea')
})

it("keeps Vite's environments apart when they share their plugins", async () => {
  const root = createApps()
  const environment = (name) => ({
    consumer: 'client',
    build: {
      outDir: `dist-${name}`,
      modulePreload: false,
      rollupOptions: { input: join(root, name, 'index.js'), output: { entryFileNames: 'index.js' } },
    },
  })
  const builder = await (
    await import('vite')
  ).createBuilder({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [await pluginFor('vite', root)],
    environments: Object.fromEntries(NAMES.map((name) => [name, environment(name)])),
    builder: { sharedPlugins: true, sharedConfigBuild: true },
  })
  await Promise.all(NAMES.map((name) => builder.build(builder.environments[name])))
  for (const name of NAMES) await expectOwnApp(written(join(root, `dist-${name}`)), name)
})

it("keeps two of Vite's dev servers apart", async () => {
  const { createServer } = await import('vite')
  const root = createApps()
  const plugins = [await pluginFor('vite', root)]
  const servers = []
  for (const name of NAMES) {
    const server = await createServer({
      root,
      configFile: false,
      logLevel: 'silent',
      plugins,
      optimizeDeps: { noDiscovery: true },
      server: { host: '127.0.0.1', port: 0, watch: null },
      build: { rollupOptions: { input: `${name}/index.js` } },
    })
    onTestFinished(() => server.close())
    servers.push(await server.listen())
  }
  for (const [index, name] of NAMES.entries()) {
    const response = await fetch(`${servers[index].resolvedUrls.local[0]}overrides.manifest.json`)
    expect(Object.keys((await response.json()).modules)).toEqual([`${name}/views/${name}`])
  }
})

it('refuses to be in one config twice', async () => {
  const root = createApps()
  const rollup = bundlers.find(({ name }) => name === 'Rollup')
  const plugins = [await pluginFor('rollup', root)]
  await expect(rollup.build(root, { entry: 'tea/index.js', plugins })).rejects.toThrow('in `plugins` twice')
})
