import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { webpackLikes } from '../support/bundlers.js'
import { createPage, exporting, openPage, plain } from '../support/page.js'
import { expectSwap, forkAll, options, script, smallApp } from './small-app.js'

function typescriptApp(module) {
  const root = smallApp({
    'tsconfig.json': JSON.stringify({ compilerOptions: { module, target: 'es2020', types: [] } }),
    'src/views/view.ts': `import { type Word, word } from '../words'
      export enum Size { Large = 3 }
      export const SIZE: number = Size.Large
      export const text = (): Word => word`,
    'src/words.ts': "export type Word = string\nexport const word: Word = 'stock'",
  })
  for (const file of ['src/views/view.js', 'src/words.js']) rmSync(join(root, file))
  return root
}
const withRule = (rule) => ({ module: { rules: [rule] }, resolve: { extensions: ['.ts', '.js'] } })
const babel = (modules) =>
  withRule({
    test: /\.js$/,
    loader: 'babel-loader',
    options: { presets: [['@babel/preset-env', { modules, targets: 'ie 11' }]] },
  })
const tsLoader = withRule({ test: /\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } })

describe.each(webpackLikes)('$name', (bundler) => {
  const swc = withRule({
    test: /\.ts$/,
    loader: bundler.entryPoint === 'rspack' ? 'builtin:swc-loader' : 'swc-loader',
    options: { jsc: { parser: { syntax: 'typescript' } } },
  })

  it.each([
    ['babel-loader', smallApp, babel(false)],
    ['babel-loader, compiling to CommonJS', smallApp, babel('commonjs')],
    ['ts-loader', () => typescriptApp('esnext'), tsLoader],
    ['ts-loader, compiling to CommonJS', () => typescriptApp('commonjs'), tsLoader],
    ['SWC', () => typescriptApp('esnext'), swc],
  ])('swaps a module after %s', async (_, project, config) => {
    const build = await bundler.build(project(), { options, config })
    expect(build.warnings).toEqual([])
    const page = await openPage(build)
    page.run(await forkAll(build))
    await expectSwap(page, build)
  })

  it('gives overrides the assets that exposed modules use, and leaves their bytes alone', async () => {
    const image = Buffer.from([0x89, 0x50, 0xff, 0xfe, 0x00, 0x80])
    const root = smallApp({
      'src/views/logo.png': image,
      'src/views/photo.png': 'photo',
      'src/views/note.txt': 'a note',
      'src/views/view.js': `import logo from './logo.png'; import inline from './logo.png?inline'; import note from './note.txt'
        export const SIZE = 3
        export const text = () => [logo, inline, note, new URL('./photo.png', import.meta.url)].join(' ')`,
    })
    const rules = [
      {
        oneOf: [
          { resourceQuery: /inline/, type: 'asset/inline' },
          { test: /\.png$/, type: 'asset/resource' },
          { test: /\.txt$/, type: 'asset/source' },
        ],
      },
    ]
    const build = await bundler.build(root, {
      options,
      config: { module: { rules }, output: { assetModuleFilename: '[name][ext]' } },
    })
    const page = await openPage(build)
    const stock = `logo.png data:image/png;base64,${image.toString('base64')} a note http://localhost/photo.png 3`
    expect(page.app()).toBe(stock)
    page.run(
      await script(build, {
        'src/views/view.js': build.manifest.modules['src/views/view'].source.replace(
          "join(' ')",
          "join('+')",
        ),
      }),
    )
    expect([page.app(), page.consoleErrors]).toEqual([
      `logo.png+data:image/png;base64,${image.toString('base64')}+a note+http://localhost/photo.png 3`,
      [],
    ])
  })

  it('swaps a module that is reached through require.context', async () => {
    const root = smallApp({
      'src/index.js': `const views = require.context('./views', false, /\\.js$/)
        globalThis.app = () => views('./view.js').text() + ' ' + views('./view.js').SIZE`,
    })
    const build = await bundler.build(root, { options })
    expect(build.read('overrides.manifest.json')).not.toContain(root)
    await expectSwap(await openPage(build), build)
  })

  it('runs again an exposed module that reaches the changed one through require.context', async () => {
    const root = smallApp({
      'src/index.js': "import { all } from './views/all'; globalThis.app = () => all",
      'src/views/all.js': `const views = require.context('.', false, /view\\.js$/)
        export const all = views('./view.js').text() + ' ' + views('./view.js').SIZE`,
    })
    const build = await bundler.build(root, { options })
    await expectSwap(await openPage(build), build)
  })

  it('lets a fork import by a pattern, as its original does', async () => {
    const root = smallApp({
      'src/index.js': "import { greet } from './views/view'; globalThis.app = () => greet('fr')",
      'src/views/view.js':
        'export const greet = (name) => import(`../locales/${name}.js`).then((locale) => locale.hello)',
      'src/locales/en.js': "export const hello = 'hello'",
      'src/locales/fr.js': "export const hello = 'bonjour'",
    })
    const build = await bundler.build(root, { options })
    const page = await openPage(build)
    page.run(
      await script(build, {
        'src/views/view.js': build.manifest.modules['src/views/view'].source.replace(
          '.hello',
          ".hello + '!'",
        ),
      }),
    )
    expect(await page.app()).toBe('bonjour!')
  })

  it('lets overrides import an external', async () => {
    const root = smallApp({
      'src/views/view.js': "import { word } from 'brand'\nexport const SIZE = 3, text = () => word",
    })
    const build = await bundler.build(root, { options, config: { externals: { brand: 'Brand' } } })
    const page = createPage()
    page.global.Brand = { word: 'stock' }
    await page.load(build)
    page.run(
      await script(build, {
        'src/views/view.js': "import { word } from 'brand'\nexport const text = () => `not ${word}`",
      }),
    )
    expect([page.app(), page.consoleErrors]).toEqual(['not stock 3', []])
  })

  it("tells a file's layers, queries and loader chains apart, and swaps each", async () => {
    const root = smallApp({
      'upper.cjs': "module.exports = (code) => code.replace('return word', 'return word.toUpperCase()')",
      'src/admin.js': "export { text } from './views/view'",
      'src/index.js': `import { text } from './views/view'; import { text as layered } from './admin'
        import { text as queried } from './views/view.js?v=2'; import { text as chained } from '../upper.cjs!./views/view'
        globalThis.app = () => [text(), layered(), queried(), chained()]`,
    })
    const build = await bundler.build(root, {
      options,
      config: { module: { rules: [{ test: /admin\.js$/, layer: 'admin' }] } },
    })
    const { app, runtime } = await openPage(build)
    expect(plain(app())).toEqual(['stock', 'stock', 'stock', 'STOCK'])
    const paths = [
      'src/views/view',
      'src/views/view (admin)',
      'src/views/view?v=2',
      'src/views/view (plain, upper)',
    ]
    await runtime.override(
      Object.fromEntries(paths.map((path) => [build.id(path), exporting({ text: () => path })])),
    )
    expect(plain(app())).toEqual(paths)
  })

  it('leaves alone a require that is optional or in a dropped branch', async () => {
    const root = smallApp({
      'src/debug.js': "console.log('only in development')",
      'src/views/view.js': `import { word } from '../words'
        if (process.env.NODE_ENV !== 'production') { require('../debug'); import('../debug') }
        export const later = (url) => import(/* webpackIgnore: true */ 'https://localhost/x.js')
        export const SIZE = 3, text = () => word`,
    })
    const build = await bundler.build(root, { options })
    expect(build.read('main.js')).not.toContain('only in development')
    await expectSwap(await openPage(build), build)
  })

  it('records the constants and aliases that exposed modules use, and no other constant', async () => {
    const root = smallApp({
      'src/views/view.js':
        "import { word } from '@/words'\nexport const SIZE = process.env.SIZE, text = () => __PREFIX__ + word",
    })
    const config = ({ DefinePlugin, EnvironmentPlugin }) => ({
      resolve: { alias: { '@': join(root, 'src') } },
      plugins: [
        new DefinePlugin({ __PREFIX__: '""', 'process.env': { TOKEN: '"secret"' } }),
        new EnvironmentPlugin({ SIZE: '3' }),
      ],
    })
    const build = await bundler.build(root, { options, config })
    expect(build.manifest.define).toEqual({
      __PREFIX__: '""',
      // webpack's EnvironmentPlugin defines both spellings.
      ...(bundler.name === 'webpack' && { 'import.meta.env.SIZE': '"3"' }),
      'process.env.NODE_ENV': '"production"',
      'process.env.SIZE': '"3"',
    })
    const page = await openPage(build)
    page.run(await forkAll(build))
    await expectSwap(page, build)
  })

  it("leaves a syntax error in an exposed module to the bundler's own report", async () => {
    const build = await bundler.build(smallApp({ 'src/views/view.js': 'export const = 1' }), {
      options,
      allowErrors: true,
    })
    expect(build.errors[0]).toMatch(/Module parse failed/)
    expect(build.warnings.join()).toContain('not valid JavaScript')
  })

  it('refuses exposed JSON that is only valid as JavaScript', async () => {
    const root = smallApp({
      'src/index.js': "import list from './views/list.json'; log.push(list)",
      'src/views/list.json': '[1, 2,]',
    })
    expect((await bundler.build(root, { options, allowErrors: true })).errors.join()).toContain(
      'not valid JSON',
    )
  })

  it('exposes a module that a rule builds by issuer', async () => {
    const root = smallApp({ 'pass.cjs': 'module.exports = (code) => code' })
    const config = {
      module: { rules: [{ test: /view\.js$/, issuer: /index\.js$/, loader: join(root, 'pass.cjs') }] },
    }
    const build = await bundler.build(root, { options, config })
    await expectSwap(await openPage(build), build)
  })
})
