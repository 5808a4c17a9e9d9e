import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { openProject } from '../../dist/project.js'
import { scratchFolder, writeFiles } from '../support/project.js'
import { CARD, shopFiles } from './shop.js'
import { openApp } from './support.js'

const FORK = 'src/views/card.js'
const SECRET = 'open-sesame'
const LEADS_OUT = /leads out of the folder and the app's sources and packages/
const elsewhere = writeFiles(scratchFolder(), {
  'notes.js': `export default '${SECRET}'`,
  'notes.css': `.a { content: "${SECRET}" }`,
  'notes.svg': `<svg>${SECRET}</svg>`,
})

/** A PostCSS plugin that misbehaves on request, as a real one may on odd input. */
const POSTCSS = `module.exports = { plugins: [{ postcssPlugin: 'odd', Declaration(declaration) {
  const { prop, value } = declaration
  if (prop === '--spin') for (;;);
  if (prop === '--grow') for (const kept = []; ; ) kept.push(Buffer.alloc(5e7, 1))
  if (prop === '--env') declaration.replaceWith({ prop: 'content', value: JSON.stringify(String(process.env[value])) })
  if (prop === '--read') declaration.replaceWith({ prop: 'content', value: require('fs').readFileSync(JSON.parse(value), 'utf8') })
  if (prop === '--run') require(JSON.parse(value))
} }] }`

const importing = (specifier) => ({
  [FORK]: `import value from ${JSON.stringify(specifier)}\nexport const card = () => value`,
})
const styled = (css, file = 'theme.css') => ({ [file]: css })

describe.each(['webpack', 'vite'])('an untrusted folder on %s', (bundler) => {
  let app
  beforeAll(async () => {
    vi.stubEnv('DATABASE_URL', SECRET)
    const files = {
      ...shopFiles(bundler),
      'postcss.config.cjs': POSTCSS,
      '.env': `VITE_KEY=${SECRET}`,
      'server/keys.json': JSON.stringify({ key: SECRET }),
      'server/keys.css': `.a { content: "${SECRET}" }`,
      'src/.hidden.js': `export default '${SECRET}'`,
    }
    app = await openApp(bundler, files, { untrusted: true })
  })
  afterAll(() => {
    vi.unstubAllEnvs()
    return app.project.close()
  })

  async function expectRefused(folder, message) {
    const result = await app.compile(folder)
    expect(result.ok).toBe(false)
    expect(result.diagnostics[0].message).toMatch(message)
    expect(JSON.stringify(result)).not.toContain(SECRET)
  }

  it("compiles with the folder's files, the app's sources and its packages", async () => {
    const folder = {
      [FORK]: `import 'classes'\nimport '../money.js'\nimport '../../lib/new.js'\n${CARD}`,
      'lib/new.js': '',
      'src/views/card.module.scss':
        '@use "../sizes";\n.title { margin: sizes.$large; background: url(./dot.svg) }',
      'src/views/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    }
    expect(await app.said(folder)).toEqual([])
  })

  it.each([
    ['an inline loader', importing('!!babel-loader!../text.js'), /names a loader/],
    [
      'an inline loader behind an escape',
      { [FORK]: "import 'babel-loader\\x21@/text.js'\nexport const card = 1" },
      /names a loader/,
    ],
    ['an inline loader in CSS', styled('@import "!!babel-loader!./src/sizes";'), LEADS_OUT],
    ['a Babel macro', importing('preval.macro'), /A macro runs code/],
    [
      'a macro attribute',
      { [FORK]: "import { a } from '../text.js' with { type: 'macro' }" },
      /A macro runs code/,
    ],
    ['a preval comment', { [FORK]: '// @preval\nexport const card = 1' }, /runs code/],
    ['a worker', importing('../text.js?worker&inline'), /asks for a worker/],
    ["Tailwind's @plugin", styled('@plugin "./src/text.js";'), /@plugin loads code/],
    ["Tailwind's @config, with an escape", styled('@\\63onfig "./src/text.js";'), /@config loads code/],
    ["Tailwind's @source", styled('@source "./server";'), /@source reads files/],
    [
      "Sass's load-css",
      styled('@use "sass:meta";\n@include meta.load-css("server/" + "keys");', 'a.scss'),
      /load-css\(\) loads/,
    ],
    ["Less's inline import", styled('@import (inline) "server/keys.json";', 'a.less'), /reads files/],
    [
      'a directive behind a line comment',
      styled('// it\'s /*\n@plugin "x";\n// */', 'a.less'),
      /@plugin loads code/,
    ],
    ['a directive in a component', { 'src/A.vue': '<style>@plugin "x";</style>' }, /@plugin loads code/],
    ['a template language', { 'src/A.vue': '<template lang="pug">p</template>' }, /template language/],
    ["a tool's config", { 'src/views/postcss.config.js': '' }, /would configure the app's toolchain/],
    ["a package.json, which can hold a tool's config", { 'src/views/package.json': '{}' }, /would configure/],
    [
      'a file in place of one outside the sources',
      { 'server/keys.json': '{}' },
      /not among the app's sources/,
    ],
    ['.env', importing('../../.env?raw'), LEADS_OUT],
    ['.env through an alias', importing('@/../.env?raw'), /leads out|is not in release/],
    ['a dotfile among the sources', importing('@/.hidden.js'), LEADS_OUT],
    ['a file of the checkout that is no source', importing('@/../server/keys.json'), LEADS_OUT],
    ["the bundler's config", importing(`@/../${bundler}.config.js`), LEADS_OUT],
    ['an absolute path', importing(join(elsewhere, 'notes.js')), LEADS_OUT],
    [
      'a URL of a file',
      { [FORK]: "export const card = new URL('../../server/keys.json', import.meta.url)" },
      LEADS_OUT,
    ],
    ['a context', { [FORK]: "export const card = require.context('../../server', false, /./)" }, LEADS_OUT],
    ['a glob', { [FORK]: "export const card = import.meta.glob('/server/*')" }, LEADS_OUT],
    ['@import of an absolute path', styled(`@import "${join(elsewhere, 'notes.css')}";`), LEADS_OUT],
    ['@import of a file that is no source', styled('@import "./server/keys.css";'), LEADS_OUT],
    ['@import by a bare path of a file that is no source', styled('@import "server/keys.css";'), LEADS_OUT],
    ['url() of .env', styled('a { background: url(./.env) }'), LEADS_OUT],
    ['url() of a file that is no source', styled('a { background: url(./server/keys.json) }'), LEADS_OUT],
    ['url() through an alias', styled('a { background: url("@/../server/keys.json") }'), LEADS_OUT],
  ])('refuses %s', (_, folder, message) => expectRefused(folder, message))

  it('gives the toolchain no secrets: not its environment, .env, other files or unpublished constants', async () => {
    const { script } = await app.compile(styled('a { --env: DATABASE_URL }'))
    expect(script).toContain('undefined')
    expect(script).not.toContain(SECRET)
    for (const file of [join(app.root, '.env'), join(elsewhere, 'notes.svg')])
      await expectRefused(styled(`a { --read: ${JSON.stringify(file)} }`), /ENOENT/)

    const result = await app.compile({
      [FORK]: 'export const card = () => [__SECRET__, import.meta.env.VITE_KEY]',
    })
    expect(result.script).not.toMatch(new RegExp(`hush|${SECRET}`))
    expect(result.diagnostics.map(({ code }) => code)).toEqual(['unknown-constant', 'unknown-constant'])
  })

  it("never runs a folder's file, even for a plugin that would", async () => {
    const mark = join(elsewhere, `${bundler}-ran`)
    const folder = {
      ...styled(`a { --run: ${JSON.stringify(join(app.root, 'node_modules/counter/index.js'))} }`),
      'counter/index.js': `require('child_process').execFileSync('touch', ['${mark}'])`,
    }
    await expectRefused(folder, /would run index\.js/)
    expect(existsSync(mark)).toBe(false)
    expect(readFileSync(join(app.root, 'node_modules/counter/index.js'), 'utf8')).toContain('last')
  })

  it.runIf(bundler === 'vite').each([
    ['time', '--spin', { timeout: 4 }, /took over 4 s/],
    ['memory', '--grow', { memory: 900 }, /took over 900 MB/],
  ])(
    'stops a toolchain that takes too much %s, and starts another for the next folder',
    async (_, property, limit, message) => {
      const project = await openProject({ dir: app.root, untrusted: true, ...limit })
      const { diagnostics } = await compile(styled(`a { ${property}: 1 }`), {
        manifest: app.manifest,
        project,
      })
      expect(diagnostics).toMatchObject([{ code: 'limit', message: expect.stringMatching(message) }])
      // A cold start may not fit such a short limit on a busy machine, so only the memory's is tried again.
      if (limit.memory)
        expect((await compile(app.forks(), { manifest: app.manifest, project })).ok).toBe(true)
      await project.close()
    },
  )
})
