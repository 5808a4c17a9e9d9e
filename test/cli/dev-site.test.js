import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { beforeAll, expect, it, onTestFinished } from 'vitest'
import { scriptFor } from '../compiler/support.js'
import { rspack } from '../support/bundlers.js'
import { createProject, writeFiles } from '../support/project.js'
import { useChromium } from '../support/site.js'
import { BIN } from './support.js'

const chromium = useChromium()
const counter = (word) => `import { createElement, useState } from 'react'
export function Counter() {
  const [count, setCount] = useState(0)
  return createElement('button', { onClick: () => setCount(count + 1) }, '${word} ' + count)
}`
const PAGE = `<!doctype html><meta http-equiv="Content-Security-Policy" content="script-src 'nonce-n'; connect-src 'none'">
<body><p id="root"></p><script nonce="n" src="/published.js"></script><script nonce="n" src="/main.js"></script>`

let root, build
beforeAll(async () => {
  root = createProject({
    'package.json': '{ "name": "shop", "dependencies": { "react": "*" } }',
    'src/index.js': `import { createElement } from 'react'; import { createRoot } from 'react-dom/client'
      import { Counter } from './views/counter.js'; import { title } from './views/title.js'
      document.title = title
      createRoot(document.getElementById('root')).render(createElement(Counter))
      globalThis.app = true`,
    'src/views/counter.js': counter('stock'),
    'src/views/title.js': "export const title = 'stock'",
  })
  build = await rspack.build(root, { options: { defaults: 2, expose: 'src/views/**' } })
  const published = await scriptFor({ 'src/views/counter.js': counter('published') }, build.manifest)
  writeFiles(build.folder, { 'index.html': PAGE, 'published.js': published })
})

async function startDev(folder, ...flags) {
  writeFiles(join(root, folder), { 'src/views/counter.js': counter('one') })
  const child = spawn(process.execPath, [BIN, 'dev', folder, '--port', '0', ...flags], { cwd: root })
  onTestFinished(() => child.kill('SIGKILL'))
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  await expect.poll(() => output, { timeout: 20_000 }).toMatch(/Open http/)
  const page = await chromium.visit(/Open (\S+)/.exec(output)[1])
  const shows = (text) => expect.poll(() => page.textContent('button'), { timeout: 20_000 }).toBe(text)
  return { page, shows, save: (files) => writeFiles(join(root, folder), files) }
}

it('serves a folder with the overrides in force, swaps a component in place, and reloads for the rest', async () => {
  const { page, shows, save } = await startDev('first', '--site', build.folder)
  await shows('one 0')
  await page.click('button')
  save({ 'src/views/counter.js': counter('two') })
  await shows('two 1')

  save({ 'src/views/title.js': "export const title = 'mine'" })
  await shows('two 0')
  expect(await page.title()).toBe('mine')
})

it('does the same for a site and a manifest at URLs', async () => {
  const site = createServer(({ url }, response) => {
    if (url === '/shop') return response.writeHead(302, { location: `${origin}/shop/` }).end()
    if (url === '/manifest.json') return response.end(JSON.stringify(build.manifest))
    if (url.endsWith('.js')) return response.end(build.read(url))
    const policy = { 'content-security-policy': "script-src 'nonce-n'" }
    response.writeHead(200, { 'content-type': 'text/html', 'content-encoding': 'gzip', ...policy })
    response.end(gzipSync(PAGE))
  })
  await once(site.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => site.close().closeAllConnections())
  const origin = `http://127.0.0.1:${site.address().port}`

  const { page, shows, save } = await startDev(
    'second',
    '--site',
    `${origin}/shop`,
    '-m',
    `${origin}/manifest.json`,
  )
  await shows('one 0')
  await page.click('button')
  save({ 'src/views/counter.js': counter('two') })
  await shows('two 1')
})
