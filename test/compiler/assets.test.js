import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { crc32, deflateSync } from 'node:zlib'
import { beforeAll, describe, expect, it } from 'vitest'
import {
  check,
  compile,
  decodeFile,
  eject,
  fileBytes,
  formatDiagnostic,
  INLINE_LIMIT,
  LIMITS,
} from '../../dist/compiler.js'
import { runCli } from '../cli/support.js'
import { launchChromium } from '../support/browser.js'
import { bundlers, rspack } from '../support/bundlers.js'
import { createPage, openPage, plain } from '../support/page.js'
import { createProject, repository, writeFiles } from '../support/project.js'
import { vite } from '../support/rollup-likes.js'
import { serve } from './site.js'
import { releaseWith, scriptFor } from './support.js'

/** A grey picture, one pixel high. It is not compressed, so its width decides its size. */
function png(width) {
  const chunk = (type, data) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)])
    bytes.writeUInt32BE(data.length)
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4)
    return bytes
  }
  const header = Buffer.from([0, 0, width >> 8, width & 255, 0, 0, 0, 1, 8, 0, 0, 0, 0])
  const pixels = deflateSync(Buffer.alloc(width + 1, 128).fill(0, 0, 1), { level: 0 })
  const signature = Buffer.from('89504e470d0a1a0a', 'hex')
  return Buffer.concat([
    signature,
    chunk('IHDR', header),
    chunk('IDAT', pixels),
    chunk('IEND', Buffer.alloc(0)),
  ])
}

const APP = {
  'src/index.js': `import { header } from './views/header.js'; import { footer } from './footer.js'
    globalThis.app = { header: () => header(), footer }`,
  'src/views/header.js': `import logo from '../assets/logo.png'; import mark from './mark.svg'
    const pictures = [logo, mark]
    export const header = () => pictures`,
  'src/footer.js': `import logo from './assets/logo.png'; export const footer = () => logo`,
  'src/assets/logo.png': png(3),
  'src/views/mark.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
}
const urls = {
  name: 'urls',
  load: (id) => (/^\/.*\.(?:png|svg)$/.test(id) ? `export default "stock/${id.split('/').pop()}"` : null),
}
const SETTINGS = {
  Rollup: { plugins: [urls] },
  Rolldown: { input: { moduleTypes: { '.png': 'dataurl', '.svg': 'asset' } } },
}
const buildApp = (bundler, expose = 'src/views/**') =>
  bundler.build(createProject(APP), {
    options: { expose, sources: true },
    config: { module: { rules: [{ test: /\.(?:png|svg)$/, type: 'asset/resource' }] } },
    ...SETTINGS[bundler.name],
  })
const said = ({ diagnostics }) => diagnostics.map(formatDiagnostic).join('\n')

describe.each(bundlers)('an asset that an exposed module imports, on $name', (bundler) => {
  const folder = { 'src/assets/logo.png': png(9), 'src/views/mark.svg': '<svg id="acme"/>' }
  const replaced = [decodeFile(png(9), 'logo.png'), 'data:image/svg+xml,%3Csvg%20id%3D%22acme%22%2F%3E']
  let build
  beforeAll(async () => void (build = await buildApp(bundler)))

  it('is replaced by its path, before or after the bundle, and comes back on restore', async () => {
    const script = await scriptFor(folder, build.manifest)
    const early = createPage()
    early.run(script)
    expect(plain((await early.load(build)).app.header())).toEqual(replaced)

    const late = await openPage(build)
    const stock = plain(late.app.header())
    expect(late.runtime.list()).toHaveLength(1)
    expect(stock).toEqual([late.app.footer(), expect.stringContaining('svg')])
    late.run(script)
    expect(plain(late.app.header())).toEqual(replaced)
    await late.runtime.restore()
    expect(plain(late.app.header())).toEqual(stock)
    expect([...early.consoleErrors, ...late.consoleErrors]).toEqual([])
  })

  it('reaches an unexposed importer too, or names it with a remedy that works', async () => {
    const footerWith = async (release) => {
      const result = await compile(folder, { manifest: release.manifest })
      const page = createPage()
      page.run(result.script)
      return [(await page.load(release)).app.footer() === replaced[0], said(result)]
    }
    if (!bundler.hasRegistry)
      expect(await footerWith(build)).toEqual([
        false,
        expect.stringMatching(/src\/footer\.js keeps.*\n.*`expose`/),
      ])
    const mended = bundler.hasRegistry ? build : await buildApp(bundler, ['src/views/**', 'src/footer.js'])
    expect(await footerWith(mended)).toEqual([true, ''])
  })

  it('is not among the exposed modules, and has nothing to eject', () => {
    expect(build.manifest.modules['src/assets/logo.png']).toMatchObject({ exposed: false, replaceable: true })
    expect(build.manifest.modules['src/assets/logo.png'].source).toBeUndefined()
    expect(() => eject('src/assets/logo.png', build)).toThrow('Save your own file as src/assets/logo.png')
  })
})

it('leaves every way of using an asset on Vite as it is, and replaces those that give a URL', async () => {
  const root = createProject({
    'src/index.js': `import * as view from './views/all.js'; globalThis.app = { read: () => view.read() }`,
    'src/views/all.js': `import served from '/served.png'; import linked from './a.png?url'; import markup from './b.svg?raw'
      import Icon from './icon.svg'
      export const read = async () =>
        [served, markup, Icon(), linked, (await import('./c.png')).default, new URL('./d.png', import.meta.url).href]`,
    'public/served.png': png(1),
    ...Object.fromEntries(['a', 'c', 'd'].map((name, at) => [`src/views/${name}.png`, png(at + 2)])),
    'src/views/b.svg': '<svg/>',
    'src/views/icon.svg': '<svg/>',
  })
  const components = {
    name: 'components',
    enforce: 'pre',
    load: (id) => (id.endsWith('/icon.svg') ? 'export default () => "icon"' : null),
  }
  const [stock, build] = [
    await vite.build(root, { options: false, plugins: [components] }),
    await vite.build(root, { options: { expose: 'src/views/**' }, plugins: [components] }),
  ]
  const before = plain(await (await createPage().load(stock)).app.read())
  const page = await openPage(build)
  expect(plain(await page.app.read())).toEqual(before)

  const result = await compile(
    Object.fromEntries(['a', 'c', 'd'].map((name) => [`src/views/${name}.png`, png(9)])),
    build,
  )
  expect(said(result)).toMatch(
    /^src\/views\/d\.png:1:1: warning: src\/views\/all\.js keeps.*\n.*eject src\/views\/all$/,
  )
  page.run(result.script)
  await page.settle()
  const url = decodeFile(png(9), 'a.png')
  expect(plain(await page.app.read())).toEqual([...before.slice(0, 3), url, url, before[5]])
  expect((await compile({ 'src/views/icon.svg': '<svg/>' }, build)).ok).toBe(false)
})

describe("the folder's own images", () => {
  const manifest = releaseWith('r1', { 'src/card.js': 'export default 1' })
  const folder = (picture) => ({
    'src/card.js': "export { default } from './big one.png?url'",
    'src/big one.png': picture,
  })

  it('survive JSON as data URLs', () => {
    const stored = JSON.parse(JSON.stringify(decodeFile(png(20_000), 'a.png')))
    expect(png(20_000).equals(fileBytes(stored, 'a.png'))).toBe(true)
  })

  it('are all inlined for a caller that keeps only the script', async () => {
    const { script, assets } = await compile(folder(png(9000)), { manifest })
    expect([script.includes(png(9000).toString('base64')), assets]).toEqual([true, []])
  })

  it('get a name that changes with their content, when they are large', async () => {
    const assetsOf = async (width) =>
      (await compile(folder(png(width)), { manifest, inlineLimit: INLINE_LIMIT })).assets
    const [first] = await assetsOf(9000)
    expect(first).toMatchObject({ name: expect.stringMatching(/^big_one\.\w+\.png$/), type: 'image/png' })
    expect(await assetsOf(9000)).toEqual([first])
    expect((await assetsOf(9001))[0].name).not.toBe(first.name)
    expect(await assetsOf(3000)).toEqual([])
  })

  it.each([
    ['text in the place of bytes', folder('PNG'), /as its bytes, or as a base64 data URL/],
    ['a file past the limit', folder(new Uint8Array(LIMITS.assetSize + 1)), /at most 8 MB/],
    ['a file that nothing uses', { 'src/logo.png': png(1) }, /No override or stylesheet uses this file/],
    [
      'a picture that is used as a component',
      {
        'src/card.js': "import Icon from './a.svg'\nexport default React.createElement(Icon)",
        'src/a.svg': '<svg/>',
      },
      /"\.\/a\.svg" is a URL here, not a component\.\n.*--project/,
    ],
  ])('are refused for %s', async (_, files, message) => {
    const result = await check(files, { manifest })
    expect([result.status, said(result)]).toEqual(['broken', expect.stringMatching(message)])
  })

  it.each([
    ['src/logo.png', /Expose a module that imports its URL/],
    ['src/card.module.css', /Write them in a \.css file/],
  ])('are not said to need `expose` when %s is ejected', (path, message) => {
    expect(() => eject(path, { manifest })).toThrow(message)
  })

  it('show in a page from scripts and CSS, found from where the script is', async () => {
    const build = await buildApp(rspack)
    const tools = join(repository, 'node_modules/playwright-core/lib')
    const font = readdirSync(tools, { recursive: true }).find((file) => file.endsWith('.ttf'))
    writeFiles(build.root, {
      'overrides/src/assets/logo.png': png(9000),
      'overrides/small.png': png(5),
      'overrides/brand.ttf': readFileSync(join(tools, font)),
      'overrides/theme.css': `@font-face { font-family: Brand; src: url(brand.ttf) }
        body { background: url("small.png"), url(src/assets/logo.png) }`,
    })
    const out = join(build.folder, 'tenants/acme.js')
    const { status, stdout } = runCli(build.root, ['build', '-m', build.folder, '-o', out, '--json'])
    const { assets } = JSON.parse(stdout)
    expect([status, assets.map(existsSync), readdirSync(join(out, '..')).length]).toEqual([
      0,
      [true, true],
      3,
    ])

    const [site, browser] = [await serve(build.folder), await launchChromium()]
    try {
      site.routes['/'] =
        '<!doctype html><body><script src="/tenants/acme.js"></script><script src="/main.js"></script>'
      const page = await browser.newPage()
      await page.goto(site.url)
      const seen = await page.evaluate(async () => {
        const backgrounds = getComputedStyle(document.body).backgroundImage.match(/(?<=url\(")[^"]+/g)
        const pictures = [app.header()[0], ...backgrounds].map((src) => Object.assign(new Image(), { src }))
        await Promise.all(pictures.map((picture) => picture.decode()))
        const fonts = await document.fonts.load('1em Brand', 'A')
        return [...pictures.map(({ naturalWidth }) => naturalWidth), ...fonts.map((face) => face.status)]
      })
      expect(seen).toEqual([9000, 5, 9000, 'loaded'])
    } finally {
      site.close()
      await browser.close()
    }
  })
})
