import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { contents } from '../cli/support.js'
import { serveFolder, useChromium } from '../support/site.js'
import { CONFIGS } from './configs.js'
import { CARD, shopFiles } from './shop.js'
import { buildRelease, markupOf, openApp, pageWith, styleOf } from './support.js'

const { visit } = useChromium()
const FORK = 'src/views/card.js'

describe.each(Object.keys(CONFIGS))('--project on %s', (bundler) => {
  let app
  beforeAll(async () => {
    app = await openApp(bundler, shopFiles(bundler))
  })
  afterAll(() => app.project.close())

  async function show(folder) {
    const { path, ...result } = await pageWith(app, folder)
    return { page: await visit((await serveFolder(join(app.root, 'dist'))) + path), ...result }
  }

  it('makes the same page of an unchanged fork, and brings nothing with it', async () => {
    const stock = await markupOf((await show()).page)
    const { page, modules, script } = await show(app.forks())
    expect(stock).toContain('CARD LOUD [moon] 2')
    expect(modules).toEqual(['src/views/card', 'src/views/later'])
    expect(await markupOf(page)).toBe(stock)
    expect(script).not.toContain('(app)/')
  })

  it('brings what the release lacks, and only that', async () => {
    const { page, script } = await show({
      [FORK]: `import { Moon, Rocket, Sun } from 'icons'
import { addDays, format, formatDistance } from 'date-fns'
import classes from 'classes'
import { twice, upper } from '../text.js'
import { price } from '@/money.js'
import { LABELS } from '../settings.js'
import { ribbon } from '@/views/ribbon.js'
const day = new Date(2020, 0, 2)
export const card = () => [Moon(), Rocket(), Sun(), format(addDays(day, 3), 'd'), formatDistance(day, addDays(day, 3)),
  classes('a', 'b'), twice(upper('x')), price(250), LABELS.buy, ribbon, __BRAND__].join(' ')`,
      'src/views/ribbon.js': "export const ribbon = '__SHOUT__'",
    })
    expect(await markupOf(page)).toBe(
      '[moon] [rocket] [sun] 5 3 days a+b XXLOUD 2.5 EUR Buy LOUD acme<i>[sun]1Buy</i>',
    )
    for (const absent of ['NEVER_WANTED', 'anchor', "'moon'", 'toUpperCase()\n', app.root])
      expect(script).not.toContain(absent)
  })

  it("shows another page's icon from the start, without waiting for that page's chunk", async () => {
    const { page } = await show({
      [FORK]: "import { Comet, Moon } from 'icons'\nexport const card = () => Comet() + Moon()",
    })
    expect(await markupOf(page)).toContain('[comet][moon]')
  })

  it.runIf(bundler !== 'rollup' && bundler !== 'rolldown')('imports a whole folder', async () => {
    const all =
      bundler === 'vite'
        ? "Object.values(import.meta.glob('../words/*.js', { eager: true }))"
        : "(context => context.keys().map(context))(require.context('../words', false, /\\.js$/))"
    const { page } = await show({ [FORK]: `export const card = () => ${all}.map(({ word }) => word).join()` })
    expect(await markupOf(page)).toContain('LOUD,two')
  })

  it("styles the app's own elements and new ones, through Sass and PostCSS", async () => {
    const { page } = await show({
      [FORK]: CARD.replace('</p>', '</p><b class="${styles.extra}">!</b>'),
      'src/views/card.module.scss':
        '@use "../sizes";\n@use "gaps";\n.title { margin: gaps.$wide }\n.extra { color: brand; font-size: sizes.$large }',
      'src/views/_gaps.scss': '$wide: 33px;',
      'theme.css': 'i { color: brand }',
    })
    expect(await styleOf(page, 'p', 'margin-top')).toBe('33px')
    expect(await styleOf(page, 'p', 'font-size')).toBe('21px')
    expect(await styleOf(page, 'b', 'color')).toBe('rgb(1, 2, 3)')
    expect(await styleOf(page, 'b', 'font-size')).toBe('21px')
    expect(await styleOf(page, 'i', 'color')).toBe('rgb(1, 2, 3)')
  })

  it("places a toolchain's error in the file, and compiles the next folder as if it had not happened", async () => {
    const [script] = await app.said({ [FORK]: "export const card = () => '__SHOUT__'\nconst = 1" })
    expect(script).toMatch(/^src\/views\/card\.js:\d+:\d+: The app's toolchain failed: .*Unexpected token/s)
    const [style] = await app.said({ 'src/views/card.module.scss': '.title { color: $missing }' })
    expect(style).toMatch(/^src\/views\/card\.module\.scss:.*Undefined variable/s)
    expect(await app.said({ [FORK]: "import './gone.js'\nexport const card = 1" })).toEqual([
      expect.stringMatching(/^src\/views\/card\.js:1:8: "\.\/gone\.js" is not in release/),
    ])
    expect(await app.said(app.forks())).toEqual([])
  })

  it('writes nothing into the checkout', async () => {
    const before = contents(join(app.root, 'src'))
    await app.compile({ [FORK]: CARD + "import './new.js'", 'src/views/new.js': '' })
    expect(contents(join(app.root, 'src'))).toEqual(before)
  })

  it('never copies a module that holds state, and links it once its advice is followed', async () => {
    const folder = {
      [FORK]: `import { count } from '../cart.js'
import { settings } from '../settings.js'
import { next } from 'counter'
export const card = () => [count(), settings.visits, next()].join()`,
    }
    const said = await app.said(folder)
    expect(said).toEqual([
      expect.stringMatching(/^src\/views\/card\.js:1:\d+: "\.\.\/cart\.js" holds state: its `items` changes/),
      expect.stringMatching(/^src\/views\/card\.js:2:\d+: .* its `settings` is changed by another module/),
      expect.stringMatching(/^src\/views\/card\.js:3:\d+: "counter" holds state: its `last` changes/),
    ])
    const SHARED = said.map((text) => /Add "(.+)" to the plugin's `shared`/.exec(text)[1]).join()
    app.manifest = await buildRelease(app.root, bundler, { env: { SHARED } })
    expect(await markupOf((await show(folder)).page)).toBe('1,1,1<i>[sun]2Buy</i>')
  })
})
