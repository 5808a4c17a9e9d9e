import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { renameSync, rmSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { serve } from '../compiler/site.js'
import { launchChromium } from '../support/browser.js'
import { rspack } from '../support/bundlers.js'
import { createProject, writeFiles } from '../support/project.js'
import { BIN } from './support.js'

const WAIT = { timeout: 20_000, interval: 20 }
const title = (text) => ({ 'overrides/src/title.ts': `export const title: string = '${text}'` })

let root, site, browser, child, base
let output = ''
beforeAll(async () => {
  root = createProject({
    'src/index.js': `import { overrides } from 'unplugin-overrides/runtime'; import { title } from './title.js'
      const render = () => { document.body.textContent = title }
      overrides.on('change', render); render(); globalThis.first = title`,
    'src/title.js': `export const title = 'stock'`,
    ...title('one'),
  })
  const build = await rspack.build(root, { options: { expose: 'src/title.js' } })
  child = spawn(process.execPath, [BIN, 'dev', '--manifest', build.folder, '--port', '0'], { cwd: root })
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  ;[site, browser] = await Promise.all([serve(build.folder), launchChromium()])
  while (!(base = /(http:\S+\/)overrides\.js/.exec(output)?.[1])) await once(child.stdout, 'data')
})
afterAll(async () => {
  child?.kill('SIGKILL')
  site?.close()
  await browser?.close()
})

it('pushes each save into an open page, and shows errors in the terminal', async () => {
  site.routes['/'] = '<body><script src="/main.js"></script>'
  const page = await browser.newPage()
  await page.goto(site.url)
  const shows = (text) => expect.poll(() => page.textContent('body'), WAIT).toBe(text)
  const says = (text) => expect.poll(() => output, WAIT).toContain(text)

  await page.evaluate(/import\(.*\)/.exec(output)[0])
  await shows('one')

  // Many editors save by renaming a new file over the old.
  for (const text of ['two', 'three']) {
    writeFiles(root, { 'saving.tmp': Object.values(title(text))[0] })
    renameSync(join(root, 'saving.tmp'), join(root, 'overrides/src/title.ts'))
    await shows(text)
  }

  writeFiles(root, { 'overrides/src/title.ts': `export { title } from './new/helper'` })
  await says('overrides/src/title.ts:1:23: "./new/helper" is not in release')
  await shows('three')
  writeFiles(root, { 'overrides/src/new/helper.js': `throw new Error('at run time'); export let title` })
  await says('In the page: Error: src/title.ts failed: Error: at run time')
  await shows('three')
  writeFiles(root, { 'overrides/src/new/helper.js': `export const title = 'four'` })
  await shows('four')

  rmSync(join(root, 'overrides/src'), { recursive: true })
  await shows('stock')
  expect(await page.evaluate('first')).toBe('stock')

  writeFiles(root, title('five'))
  await shows('five')
  site.routes['/'] = `<body><script src="${base}overrides.js"></script><script src="/main.js"></script>`
  await page.reload()
  expect(await page.evaluate('first')).toBe('five')
  writeFiles(root, title('six'))
  await shows('six')
})

it('serves a large image by itself, under the name that the script has for it', async () => {
  const bytes = Buffer.alloc(5000, 7)
  writeFiles(root, { 'overrides/big.png': bytes, 'overrides/theme.css': 'body { background: url(big.png) }' })
  const findUrl = async () =>
    /http:[^"]+big\.\w+\.png/.exec(await (await fetch(`${base}update.js`)).text())?.[0]
  await expect.poll(findUrl, WAIT).toBeDefined()
  const response = await fetch(await findUrl())
  expect(response.headers.get('content-type')).toBe('image/png')
  expect(bytes.equals(Buffer.from(await response.arrayBuffer()))).toBe(true)
})

it('serves nothing without its secret, or under the name of another site', async () => {
  const status = async (url, headers) =>
    (await once(get(url, { headers }), 'response'))[0].resume().statusCode
  expect(await status(`${base}update.js`)).toBe(200)
  expect(await status(new URL('/12345678/update.js', base))).toBe(403)
  expect(await status(`${base}update.js`, { host: 'shop.example' })).toBe(403)
})

it('stops cleanly on Ctrl+C', async () => {
  child.kill('SIGINT')
  expect(await once(child, 'exit')).toEqual([0, null])
})
