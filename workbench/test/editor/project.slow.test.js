import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import sirv from 'sirv'
import { eject } from 'unplugin-overrides/compiler'
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest'
import { buildRelease, createCheckout } from '../../../test/project/support.js'
import { launchChromium } from '../../../test/support/browser.js'
import { scratchFolder, writeFiles } from '../../../test/support/project.js'
import { collectTypes, seed, startWorkbench } from '../../dist/index.js'
import { createLatestTurns } from '../../src/server/compile/latest-turns.ts'
import { cli, drive, refusal } from '../support/server.js'
import { CARD, buildVueApp, card } from '../support/vue-checkout.js'
import { editorIn, faultsOf } from './support/editor-page.js'
import { launchWithExtension, writeExtension } from './support/extension.js'

const LABEL = 'src/views/label.ts'
const labelOf = (text) => ({ [LABEL]: `export const label = () => unref('${text}')\n` })

let app, pages, site, browser, server

async function open(options) {
  const database = join(scratchFolder(), 'workbench.db')
  const workbench = await startWorkbench({
    database,
    port: 0,
    previewUrl: `${site}{tenant}.html`,
    ...options,
  })
  const opened = { ...drive(workbench.url, workbench.firstToken), close: workbench.close }
  await seed(opened.client, { manifest: app.manifest, types: app.types })
  return opened
}

beforeAll(async () => {
  ;[app, browser] = await Promise.all([buildVueApp(), launchChromium()])
  pages = createServer(sirv(join(app.root, 'dist'), { dev: true }))
  await once(pages.listen(0, '127.0.0.1'), 'listening')
  site = `http://127.0.0.1:${pages.address().port}/`
  app.types = await collectTypes(app.manifest, app.root)
  vi.stubEnv('SHOP_SECRET', 'hunter2')
  server = await open({ project: app.root })
})
afterAll(() => Promise.all([browser?.close(), server?.close(), pages?.close()]))

async function openEditor({ url, token, client }, tenant) {
  await client.createTenant({ id: tenant })
  writeFiles(app.root, {
    [`dist/${tenant}.html`]: `<!doctype html><link rel="stylesheet" href="main.css"><body data-workbench="${url}"><div id="root"></div>
      <script src="${client.scriptUrl(tenant, app.manifest.release)}"></script><script type="module" src="main.js"></script>`,
  })
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } })
  onTestFinished(() => page.close())
  const editor = editorIn(page)
  await page.goto(`${url}/editor/#token=${token}`)
  await editor.chooseTenant(tenant)
  await editor.pageIs('Showing the draft')
  return { editor, page, faults: faultsOf(page), frame: page.frameLocator('iframe') }
}

it("edits a Vue file through the app's toolchain, finds the line that throws, and publishes", async () => {
  const { editor, page, faults, frame } = await openEditor(server, 'edits')
  const colorOf = (element) => element.evaluate((own) => getComputedStyle(own).color)
  await editor.button('New file').click()
  await editor.dialog.getByLabel('Path').fill('src/views/Badge.vue')
  await editor.confirm('Create')
  await editor.write('<template><b>New</b></template>')
  await editor.fork('label.ts')
  await editor.fork('Card.vue')
  const edited = card
    .replace('const', "import Badge from './Badge.vue'\nconst")
    .replace('Card {{', '<Badge /> Acme {{')
    .replace('0, 0, 255', '255, 0, 0')
  await editor.write(edited)
  await frame.getByText('New Acme 1').waitFor()
  expect(await colorOf(frame.locator('.card'))).toBe('rgb(255, 0, 0)')
  const vueColors = () => editor.colorsOf(['const', "'./Badge.vue'", 'class'])
  await expect
    .poll(async () => new Set((await vueColors()).filter(Boolean)).size, { timeout: 20_000 })
    .toBe(3)
  const [keyword, , attribute] = await vueColors()

  await editor.write(edited.replace('</script>', "if (count.value) throw new Error('Not yet')\n</script>"))
  await editor.problems.getByText(`${CARD}:4:`).waitFor()
  await editor.write(edited)
  await editor.shows('No problems')

  // The name that the toolchain imports has its type, and only the true fault is shown.
  await editor.open('label.ts')
  await editor.write("export const label = (): number => unref('Stock')\n")
  await editor.problems.getByText("Type 'string' is not assignable").waitFor()
  expect(await editor.problems.getByRole('listitem').count()).toBe(1)

  await editor.pageIs('Showing the draft')
  await editor.publish()

  await editor.button('New file').click()
  await editor.dialog.getByLabel('Path').fill('src/views/Tag.svelte')
  await editor.confirm('Create')
  await editor.write('<script>\n  let shown = 1\n</script>\n{#if shown}<p title={shown}>Tag</p>{/if}\n')
  const svelteColors = () => editor.colorsOf(['let', 'title', '#if'])
  await expect.poll(svelteColors, { timeout: 20_000 }).toEqual([keyword, attribute, keyword])
  expect(faults).toEqual([])
  await page.goto(`${site}edits.html`)
  await page.getByText('New Acme 1').waitFor()
  expect(await colorOf(page.locator('.card'))).toBe('rgb(255, 0, 0)')
})

it("previews a Vue file from the extension, through the app's toolchain", async () => {
  const folder = join(scratchFolder(), 'extension')
  await Promise.all([writeExtension(folder), server.client.createTenant({ id: 'extension' })])
  writeFiles(app.root, {
    'dist/live.html': '<!doctype html><div id="root"></div><script type="module" src="main.js"></script>',
  })
  const chrome = await launchWithExtension(folder, { viewport: { width: 1100, height: 800 } })
  onTestFinished(() => chrome.context.close())
  const tab = await chrome.context.newPage()
  await tab.goto(`${site}live.html`)

  const editor = editorIn(await chrome.openEditor(tab))
  await chrome.allowUserScripts()
  await editor.button('Open the details').waitFor({ state: 'detached' })
  await chrome.consentTo(new URL(site).origin)
  await editor.button(`Allow ${new URL(site).host}`).click()
  await editor.signIn(server.token, server.url)
  await editor.chooseTenant('extension')
  await editor.fork('Card.vue')
  await editor.write(card.replace('Card {{', 'Acme {{').replace('0, 0, 255', '255, 0, 0'))

  await tab.getByText('Acme 1').waitFor()
  expect(await tab.locator('.card').evaluate((own) => getComputedStyle(own).color)).toBe('rgb(255, 0, 0)')
})

it('publishes a Svelte file with its scoped style', async () => {
  const stock = '<p>Stock</p><style>p { color: rgb(0, 0, 255) }</style>'
  const root = createCheckout({
    'vite.config.js': `import { svelte } from '@sveltejs/vite-plugin-svelte'
import overrides from 'unplugin-overrides/vite'
export default {
  build: { modulePreload: false, rollupOptions: { input: 'src/main.js', output: { entryFileNames: 'main.js' } } },
  plugins: [svelte(), overrides({ expose: 'src/views/**', shared: ['svelte/internal/client'], sources: true, ignoreCopies: true })],
}`,
    'src/main.js': `import { mount } from 'svelte'
import Tag from './views/Tag.svelte'
mount(Tag, { target: document.body })`,
    'src/views/Tag.svelte': stock,
  })
  const manifest = await buildRelease(root, 'vite')
  const workbench = await startWorkbench({
    database: join(scratchFolder(), 'workbench.db'),
    port: 0,
    project: root,
  })
  onTestFinished(workbench.close)
  const { client, ship, script } = drive(workbench.url, workbench.firstToken)
  await seed(client, { manifest })
  await client.createTenant({ id: 'acme' })
  await ship('acme', {
    'src/views/Tag.svelte': stock.replace('Stock', 'Acme').replace('0, 0, 255', '255, 0, 0'),
  })

  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.addScriptTag({ content: await script('acme', { manifest }) })
  await page.addScriptTag({ path: join(root, 'dist/main.js'), type: 'module' })
  expect(await page.getByText('Acme').evaluate((own) => getComputedStyle(own).color)).toBe('rgb(255, 0, 0)')
})

it('names --project in the editor of a workbench that has none', async () => {
  const plain = await open()
  onTestFinished(plain.close)
  const { editor, page } = await openEditor(plain, 'plain')
  await editor.fork('Card.vue')
  await page.locator('.notice').getByText('--project').waitFor()
  await editor.problems.getByText('--project').first().waitFor()
})

it('serves a whole fleet job from one process, which has none of the secrets', async () => {
  const { client, ship, upload, script } = server
  const tenants = ['one', 'two', 'three']
  for (const id of tenants) {
    await client.createTenant({ id })
    await ship(id, labelOf(`${id} PROBE_PID PROBE_ENV`))
  }
  const next = { manifest: { ...app.manifest, release: 'next' } }
  expect((await upload(next)).items).toEqual([])
  const scripts = await Promise.all(tenants.flatMap((id) => [script(id, app), script(id, next)]))
  const probes = new Set(scripts.map((text) => /pid-\d+ env-\w+/.exec(text)[0]))
  expect([...probes]).toEqual([expect.stringMatching(/env-undefined$/)])
  expect(probes).not.toContain(`pid-${process.pid} env-undefined`)
})

it('shows what the toolchain refuses as problems, in a preview and in a publish', async () => {
  const { url, client, save } = server
  await client.createTenant({ id: 'refused' })
  const cases = [
    [{ [LABEL]: "export { default as label } from '../../.env?raw'" }, /\.env/],
    [{ [LABEL]: "export { default as label } from '../../vite.config.js?raw'" }, /vite\.config/],
    [{ [LABEL]: "export { default as label } from 'raw-loader!./label.ts'" }, /loader/],
    [{ [LABEL]: "export { label } from 'labels/macro'" }, /macro/],
    [{ 'theme.css': '@plugin "./run.js";' }, /@plugin/],
  ]
  for (const [changes, message] of cases) {
    const refused = { file: Object.keys(changes)[0], message: expect.stringMatching(message) }
    const result = await client.compile('refused', { base: 0, changes })
    expect([result.script, result.diagnostics[0]]).toMatchObject([null, { ...refused, code: 'refused' }])
    const { draft } = await save('refused', changes)
    const { status, problems } = await refusal(client.publish('refused', { revision: draft }))
    expect([status, problems[0]]).toMatchObject([422, refused])
  }

  const viewer = drive(
    url,
    (await client.createToken({ name: 'V', tenant: 'refused', role: 'viewer' })).secret,
  ).client
  expect((await viewer.compile('refused', { base: 1 })).diagnostics).toHaveLength(1)
  expect((await refusal(viewer.compile('refused', { base: 0, changes: labelOf('Mine') }))).status).toBe(403)
  expect((await refusal(client.compile('refused', { base: 0, changes: { '../a.js': '' } }))).status).toBe(400)
})

it('warns a publisher of a checkout that has moved on', async () => {
  const { client, save, upload, script } = server
  await client.createTenant({ id: 'behind' })
  await save('behind', eject(CARD, { manifest: app.manifest }).files)
  const modules = { ...app.manifest.modules, [CARD]: { ...app.manifest.modules[CARD], hash: 'another' } }
  const later = { manifest: { ...app.manifest, modules, release: 'later' } }
  await upload(later)
  expect(await cli(server, 'publish', 'behind')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('does not fit the manifest'),
  })
  expect(await script('behind', later)).toContain('Card ')
})

it('says which config it could not find, and does not start', async () => {
  const database = join(scratchFolder(), 'workbench.db')
  const { code, stderr } = await cli(
    {},
    'serve',
    '--port',
    '0',
    '--database',
    database,
    '--project',
    app.root,
    '--config',
    'nothing.js',
  )
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^(?![^]*\n +at ).*nothing\.js/)])
})

it('compiles only the latest draft of each caller, and turns callers away past its limit', async () => {
  const inTurn = createLatestTurns(2)
  const ran = []
  const ask = (caller, draft) =>
    inTurn(caller, async () => ran.push(draft) && draft).catch(({ status }) => status)
  const answers = [ask('a', 'a1'), ask('a', 'a2'), ask('b', 'b1'), ask('a', 'a3'), ask('c', 'c1')]
  expect(await Promise.all(answers)).toEqual(['a1', 409, 'b1', 'a3', 503])
  expect(ran).toEqual(['a1', 'a3', 'b1'])
})
