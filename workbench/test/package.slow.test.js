import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { drive, spawnWorkbench } from './support/server.js'
import { fork } from './support/shop.js'

const workbench = join(import.meta.dirname, '..')
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'))

it('runs from its tarball outside the checkout, on its declared dependencies alone', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'workbench-package-'))
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }))
  const run = (command, args, folder = cwd) => execFileSync(command, args, { cwd: folder, encoding: 'utf8' })
  const packed = run(
    'npm',
    ['pack', '--ignore-scripts', '--silent', '--pack-destination', cwd],
    workbench,
  ).trim()

  // What an install would bring, with no need of the network.
  for (const [path, { dev }] of Object.entries(readJson(workbench, 'package-lock.json').packages)) {
    if (path && !dev && existsSync(join(workbench, path)))
      cpSync(join(workbench, path), join(cwd, path), { recursive: true })
  }
  const installed = join(cwd, 'node_modules/unplugin-overrides-workbench')
  mkdirSync(installed)
  run('tar', ['-xzf', packed, '-C', installed, '--strip-components', '1'])

  const { bin, exports } = readJson(installed, 'package.json')
  const child = await spawnWorkbench([], {
    cwd,
    command: join(installed, bin['unplugin-overrides-workbench']),
  })
  const server = drive(child.url, child.token)
  await server.seed({ acme: fork('Packed') })
  expect(await server.page('acme')).toEqual(['Card', 'Packed', '$5'])

  writeFileSync(
    join(cwd, 'use.mjs'),
    `import { startWorkbench } from 'unplugin-overrides-workbench'
    import { createClient } from 'unplugin-overrides-workbench/client'
    const { url, firstToken, close } = await startWorkbench({ database: 'other.db', port: 0 })
    console.log((await createClient({ url, token: firstToken }).me()).role)
    await close()`,
  )
  expect(run(process.execPath, ['use.mjs'])).toBe('admin\n')
  for (const entry of ['.', './client']) expect(existsSync(join(installed, exports[entry].types))).toBe(true)
})
