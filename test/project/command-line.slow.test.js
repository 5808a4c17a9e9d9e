import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { BIN, runCli } from '../cli/support.js'
import { scratchFolder, writeFiles } from '../support/project.js'
import { serveFolder, useChromium } from '../support/site.js'
import { CARD, shopFiles } from './shop.js'
import { buildRelease, createCheckout, markupOf } from './support.js'

const { visit } = useChromium()
const FORK = 'src/views/card.js'

/** It writes into the checkout as many plugins do, and tells a loopback port each time that it is made. */
const MESSY = `(() => {
  if (process.env.COUNT_PORT) connect(process.env.COUNT_PORT, '127.0.0.1').end()
  return { name: 'messy',
    async buildStart() {
      fs.mkdirSync('generated/deep', { recursive: true })
      fs.writeFileSync('generated/deep/types.tmp', 'made')
      await fs.promises.rename('generated/deep/types.tmp', 'types.d.ts')
      fs.rmSync('stale.txt', { force: true })
      if (fs.readFileSync('types.d.ts', 'utf8') !== 'made') throw Error('A write could not be read back')
    },
    closeBundle() { if (process.env.COUNT_PORT) throw Error('A bundle was published') },
  }
})()`

const listing = (root) =>
  readdirSync(root, { withFileTypes: true }).flatMap((entry) => {
    const path = join(root, entry.name)
    return entry.isDirectory()
      ? [path, ...listing(path)]
      : entry.isFile()
        ? `${path} ${readFileSync(path, 'latin1')}`
        : path
  })

describe('--project on the command line', () => {
  let root
  beforeAll(async () => {
    const { 'vite.config.js': config, ...files } = shopFiles('vite')
    const typed = config
      .replace('plugins: [{', `plugins: [${MESSY}, {`)
      .replaceAll('import.meta.dirname', '(__dirname as string)')
    root = createCheckout({
      ...files,
      'vite.config.ts': `import fs from 'node:fs'\nimport { connect } from 'node:net'\n${typed}`,
    })
    await buildRelease(root, 'vite', { config: 'vite.config.ts' })
    for (const path of ['generated', 'types.d.ts']) rmSync(join(root, path), { recursive: true })
    writeFiles(root, { 'stale.txt': 'kept' })
  })

  const folderWith = (files) => writeFiles(scratchFolder(), files)
  const build = (folder, ...flags) =>
    runCli(root, ['build', folder, '--out', join(scratchFolder(), 'acme.js'), ...flags])

  it('builds from another folder with a TypeScript config, and leaves the checkout as it was', () => {
    const before = listing(root)
    const cwd = folderWith({ [`overrides/${FORK}`]: CARD.replace("'card'", "'acme'") })
    const flags = ['--project', root, '--manifest', join(root, 'dist'), '--source-map']
    expect(runCli(cwd, ['build', '--out', 'acme.js', ...flags])).toMatchObject({ status: 0, stderr: '' })
    expect(readFileSync(join(cwd, 'acme.js'), 'utf8')).toContain('LOUD')
    expect(JSON.parse(readFileSync(join(cwd, 'acme.js.map'), 'utf8')).sources).toEqual([
      `overrides:///${FORK}`,
    ])
    expect(listing(root)).toEqual(before)
  })

  it('checks 100 tenants with one start of the bundler', async () => {
    let starts = 0
    const counter = createServer((socket) => (starts++, socket.end()))
    await once(counter.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => counter.close())
    const tenants = Array.from({ length: 100 }, (_, at) => [
      `t${at}/${FORK}`,
      at === 7 ? "export { count as card } from '../cart.js'" : CARD.replace("'card'", `'${at}'`),
    ])
    const args = [BIN, 'check', '--each', folderWith(Object.fromEntries(tenants)), '--project', '.', '--json']
    const child = spawn(process.execPath, args, {
      cwd: root,
      env: { ...process.env, COUNT_PORT: counter.address().port },
    })
    const { totals, folders } = JSON.parse((await child.stdout.toArray()).join(''))
    expect(totals).toEqual({ fine: 99, stale: 0, broken: 1 })
    expect(folders.find(({ status }) => status === 'broken').files[0].reasons[0]).toMatch(/holds state/)
    expect(starts).toBe(1)
  })

  it('sends each save to an open page', async () => {
    const folder = folderWith({ [FORK]: CARD.replace("'card'", "'first'") })
    const child = spawn(process.execPath, [BIN, 'dev', folder, '--project', '.', '--port', '0'], {
      cwd: root,
    })
    onTestFinished(() => child.kill())
    let printed = ''
    child.stdout.on('data', (text) => (printed += text))
    const url = await vi.waitFor(() => /http\S+overrides\.js/.exec(printed)[0], 60_000)
    const site = folderWith({
      'main.js': readFileSync(join(root, 'dist/main.js')),
      'index.html': `<div id="root"></div><script src="${url}"></script><script type="module" src="main.js"></script>`,
    })
    const page = await visit(await serveFolder(site))
    expect(await markupOf(page)).toContain('FIRST LOUD')
    writeFiles(folder, { 'theme.css': 'p { outline-color: brand }' })
    await page.waitForFunction(
      () => getComputedStyle(document.querySelector('p')).outlineColor === 'rgb(1, 2, 3)',
    )
  })

  it('warns when the checkout is of another commit, and refuses to copy a file that has changed', () => {
    const original = Object.fromEntries(
      [FORK, 'src/text.js'].map((file) => [file, readFileSync(join(root, file))]),
    )
    onTestFinished(() => writeFiles(root, original))
    writeFiles(root, { [FORK]: `${CARD}// later`, 'src/text.js': `${original['src/text.js']}// later` })
    const { status, stderr } = build(
      folderWith({ [FORK]: "export { twice as card } from '../text.js'" }),
      '--project',
      '.',
    )
    expect(status).toBe(1)
    expect(stderr).toMatch(/warning: The checkout does not fit the manifest: src\/views\/card\.js changed/)
    expect(stderr).toMatch(
      /card\.js:1:\d+: The checkout does not fit the manifest: .* a changed src\/text\.js/,
    )
  })

  it("refuses another app's checkout", () => {
    const other = createCheckout({
      'package.json': '{ "name": "blog" }',
      'rollup.config.mjs': 'export default {}',
    })
    const { status, stderr } = build(folderWith({ [FORK]: CARD }), '--project', other)
    expect(status).toBe(1)
    expect(stderr).toMatch(/it builds "blog", and the manifest is of "shop"/)
  })

  it.each([
    [{}, [], /has no config .* under its usual name[^]*--config/],
    [
      { 'vite.config.js': '', 'webpack.config.js': '' },
      [],
      /several bundlers: webpack\.config\.js, vite\.config\.js/,
    ],
    [{ 'rollup.config.js': 'throw Error("No API_URL")' }, [], /rollup\.config\.js did not load: No API_URL/],
    [{ 'build.js': '' }, ['--config', 'build.js'], /not clear which bundler/],
    [{}, ['--config', 'gone.js'], /There is no config gone\.js/],
    [{}, ['--transform', 'hook.js'], /--transform cannot be used with --project/],
  ])('says what is wrong with the checkout %j and the flags %j', (files, flags, message) => {
    const { status, stderr } = build(
      folderWith({ [FORK]: CARD }),
      '--project',
      createCheckout(files),
      ...flags,
    )
    expect(status).toBe(2)
    expect(stderr).toMatch(message)
    expect(stderr).not.toMatch(/\n\s+at /)
  })
})
