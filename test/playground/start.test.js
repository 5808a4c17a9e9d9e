import { execFile } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it, onTestFinished } from 'vitest'
import { readCustomers } from '../../playground/build/customers.ts'
import { serve } from '../../playground/serve.ts'
import { createProject, scratchFolder } from '../support/project.js'

const start = (PORT) =>
  promisify(execFile)(process.execPath, ['--import', 'tsx', 'playground/start.ts'], {
    cwd: join(import.meta.dirname, '../..'),
    env: { ...process.env, PORT },
  })

async function serveOnePage() {
  const folder = join(scratchFolder(), 'site')
  mkdirSync(folder)
  writeFileSync(join(folder, 'index.html'), 'inside')
  writeFileSync(join(folder, '../beside.html'), 'outside')
  const site = await serve(folder)
  onTestFinished(site.close)
  return site
}

it('serves its folder, and nothing beside it, on loopback', async () => {
  const { url } = await serveOnePage()
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/)
  expect(await (await fetch(url)).text()).toBe('inside')
  expect((await fetch(`${url}..%2Fbeside.html`)).status).toBe(404)
})

it('says that the port is taken, before it builds anything', async () => {
  const { port } = new URL((await serveOnePage()).url)
  await expect(start(port)).rejects.toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(`Port ${port} is already in use. Set PORT`),
  })
})

it('refuses a PORT that is no port', async () => {
  await expect(start('eighty')).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('PORT is "eighty". Set it to a number'),
  })
})

const entry = { id: 'new', name: 'New', technique: 'Fork', color: 'red', summary: '', mainFile: '' }

it.each([
  ['[{,}]', 'must be a JSON array'],
  ['[{ "id": "new" }]', 'give entry 1 a string for name, technique'],
  [JSON.stringify([entry]), '"new" has no folder'],
])('names the fault in a customers.json of %s', async (text, message) => {
  await expect(readCustomers(createProject({ 'customers.json': text }))).rejects.toThrow(message)
})
