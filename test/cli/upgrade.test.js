import { execFile } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { eject } from '../../dist/compiler.js'
import { releaseWith, utf16 } from '../compiler/support.js'
import { scratchFolder, writeFiles } from '../support/project.js'
import { serveFolder } from '../support/site.js'
import { BIN, contents, runCli } from './support.js'

const CARD =
  "const title = 'Our card'\n\nconst footer = 'Thank you'\n\nexport const card = () => [title, footer]\n"
const LOGO = { type: 'asset', replaceable: true }
const live = releaseWith('r1', { 'src/views/card.js': CARD, 'src/views/logo.png': LOGO })

function project(files, tenants) {
  const root = writeFiles(scratchFolder(), {
    'live.json': JSON.stringify(live),
    'next.json': JSON.stringify(releaseWith('r2', files)),
  })
  for (const [name, folder] of Object.entries(tenants))
    writeFiles(join(root, 'tenants', name), {
      ...eject('src/views/card', { manifest: live }).files,
      ...folder,
    })
  const upgrade = (...args) =>
    runCli(root, ['upgrade', '-m', 'next.json', '--previous', 'live.json', ...args])
  return { root, upgrade, path: (file) => join(root, 'tenants', file) }
}

it("moves files after their originals, with a fork's encoding and a picture's bytes", () => {
  const windows = (text) => utf16(text.replace('Our', 'Mí').replaceAll('\n', '\r\n'))
  const [next, picture] = [
    CARD.replace('Thank you', 'Thanks'),
    Buffer.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 0, 255]),
  ]
  const { upgrade, path } = project(
    { 'src/shop/card.js': next, 'src/shop/logo.png': LOGO },
    { acme: { 'src/views/card.js': windows(CARD), 'src/views/logo.png': picture } },
  )
  expect(upgrade('tenants/acme')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('card.js (was src/views/card.js)'),
  })
  expect(contents(path('acme'))).toEqual({
    'src/shop/card.js': windows(next).toString('latin1'),
    'src/shop/logo.png': picture.toString('latin1'),
    '.forks/src/shop/card.json': expect.stringContaining('Thanks'),
  })
})

it('resolves a conflict as the folder beside it did, and shows that in a dry run', () => {
  const folder = { 'src/views/card.js': CARD.replace('Our', 'My') }
  const { upgrade, path } = project(
    { 'src/views/card.js': CARD.replace('card', 'tile') },
    { acme: folder, globex: folder },
  )
  expect(upgrade('tenants/acme').status).toBe(1)
  const file = path('acme/src/views/card.js')
  writeFileSync(file, readFileSync(file, 'utf8').replace(/<{7}[^]*>{7}.*/, "const title = 'My tile'"))

  const before = contents(path('globex'))
  expect(upgrade('tenants/globex', '--dry-run').stdout).toMatch(
    /resolved as in tenants.acme\.[^]*\+const title = 'My tile'/,
  )
  expect(contents(path('globex'))).toEqual(before)
  expect(upgrade('--each', 'tenants').status).toBe(0)
  expect(readFileSync(path('globex/src/views/card.js'), 'utf8')).toBe(CARD.replace('Our card', 'My tile'))
})

it('takes the move that its question offers, and refuses one that leads nowhere', () => {
  const { upgrade, path } = project({ 'src/a/card.js': CARD, 'src/b/card.js': CARD }, { acme: {} })
  const asked = upgrade('tenants/acme')
  expect(asked.status).toBe(1)
  expect(upgrade('tenants/acme', '--move', 'src/views/card=src/c')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no module "src/c"'),
  })
  expect(upgrade('tenants/acme', .../`upgrade (.*?)`/.exec(asked.stdout)[1].split(' ')).status).toBe(0)
  expect(Object.keys(contents(path('acme')))).toContain('src/a/card.js')
})

it('reads a manifest from its URL', async () => {
  const { root } = project({}, {})
  const url = await serveFolder(root)
  const list = (name) => promisify(execFile)(process.execPath, [BIN, 'list', '-m', url + name])
  expect((await list('live.json')).stdout).toContain('src/views/card')
  await expect(list('none.json')).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining('answered 404'),
  })
})
