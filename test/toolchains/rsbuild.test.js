import { join } from 'node:path'
import { createRsbuild } from '@rsbuild/core'
import { expect, it, onTestFinished } from 'vitest'
import overrides from '../../dist/rsbuild.js'
import { readManifest } from '../support/bundlers.js'
import { serveFolder, useChromium } from '../support/site.js'
import { options, script, smallApp, swap } from './small-app.js'

const { visit } = useChromium()

it("swaps a module in an Rsbuild app, with the app's alias, constant and CSS module", async () => {
  const view = (text) => `import { word } from '@/words'; import styles from './view.module.css'
    export const SIZE = WIDTH, text = () => styles.red && ${text}`
  const root = smallApp({
    'src/views/view.js': view('word'),
    'src/views/view.module.css': '.red { color: red }',
  })
  const config = {
    logLevel: 'error',
    plugins: [overrides(options)],
    resolve: { alias: { '@': './src' } },
    source: { define: { WIDTH: '3' } },
  }
  const { close } = await (
    await createRsbuild({ cwd: root, config: { ...config, mode: 'production' } })
  ).build()
  await close()

  const page = await visit(await serveFolder(join(root, 'dist')))
  expect(await page.evaluate(() => app())).toBe('stock 3')
  await page.addScriptTag({
    content: await script(
      { manifest: readManifest(join(root, 'dist')) },
      { 'src/views/view.js': view('`not ${word}`') },
    ),
  })
  expect(await page.evaluate(() => app())).toBe('not stock 3')
})

it("swaps a lazy module in Rsbuild's dev server, which compiles lazily by default", async () => {
  const root = smallApp({
    'src/index.js':
      "globalThis.app = () => import('./views/view').then((view) => view.text() + ' ' + view.SIZE)",
  })
  const config = {
    mode: 'development',
    logLevel: 'error',
    plugins: [overrides(options)],
    dev: { writeToDisk: true },
    server: { host: '127.0.0.1', port: 0 },
  }
  const { server, urls } = await (await createRsbuild({ cwd: root, config })).startDevServer()
  onTestFinished(() => server.close())
  const page = await visit(urls[0])
  await page.addScriptTag({ content: await swap({ manifest: readManifest(join(root, 'dist')) }) })
  expect(await page.evaluate(() => app())).toBe('not stock 3')
})
