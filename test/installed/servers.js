// For tests of apps that have a server of their own.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, statSync } from 'node:fs'
import { createServer } from 'node:net'
import { basename, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect } from 'vitest'
import { environment } from './support.js'

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Runs a server that takes its port from `PORT`, and waits for its first answer. */
export async function startServer({ root }, command) {
  const port = await freePort()
  const [program, ...parameters] = command.split(' ')
  const env = { ...environment(root), PORT: port, HOST: '127.0.0.1' }
  const child = spawn(program, parameters, { cwd: root, env, detached: true })
  const ended = once(child, 'exit')
  const server = {
    url: `http://127.0.0.1:${port}`,
    output: '',
    async stop() {
      // The whole group, as the command may have started the server as a child.
      if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL')
      await ended
    },
  }
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (server.output += text))
  while (!(await fetch(server.url).catch(() => false))) {
    if (child.exitCode !== null) throw new Error(`${command} ended:\n${server.output}`)
    await sleep(100)
  }
  return server
}

/** Opens a page whose `/tenant.js` is `script`, with the files of the folder `assets` beside it. Its `problems` are the console's errors and warnings. */
export async function visit(browser, url, script, assets) {
  const page = await browser.newPage()
  const problems = []
  page.on('pageerror', ({ message }) => problems.push(message))
  page.on('console', (message) => /error|warning/.test(message.type()) && problems.push(message.text()))
  await page.route('**/favicon.ico', (route) => route.fulfill({ body: '' }))
  if (script !== undefined)
    await page.route('**/tenant.js', (route) =>
      route.fulfill({ body: script, contentType: 'text/javascript' }),
    )
  if (assets)
    await page.route('**/asset.*', (route) =>
      route.fulfill({ path: join(assets, basename(route.request().url())) }),
    )
  await page.goto(url)
  const styleOf = (selector, property) =>
    page.locator(selector).evaluate((element, name) => getComputedStyle(element)[name], property)
  return Object.assign(page, { problems, styleOf })
}

/** When each file of a project last changed, to show that nothing was written. */
function changeTimes({ root }) {
  const isLeftOut = /^(?:scripts$|node_modules[\\/](?!\.))/
  const walk = (folder) =>
    readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name)
      if (isLeftOut.test(path)) return []
      return entry.isDirectory() ? [[path, 0], ...walk(path)] : [[path, statSync(join(root, path)).mtimeMs]]
    })
  return Object.fromEntries(walk(''))
}

/** Writes a folder of overrides, and gives its script. Compiling must not warn, or write outside `scripts/`. */
export async function compile(app, name, folder, flags = '') {
  app.write(Object.fromEntries(Object.entries(folder).map(([file, text]) => [`${name}/${file}`, text])))
  const before = changeTimes(app)
  const output = await app.run(`unplugin-overrides build ${name} --out scripts/${name}.js ${flags}`.trim())
  expect(output).not.toContain('warning')
  expect(changeTimes(app)).toEqual(before)
  return app.read(`scripts/${name}.js`)
}
