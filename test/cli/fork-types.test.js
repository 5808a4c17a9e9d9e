import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { releaseWith } from '../compiler/support.js'
import { createProject, scratchFolder, writeFiles } from '../support/project.js'
import { runCli } from './support.js'

const SOURCES = {
  'src/views/card.tsx': `import { money } from '@/lib/money'
    import type { Item } from '../item'
    import Badge from './badge'
    import logo from './logo.svg'
    export default ({ item }: { item: Item }) => <p title={logo}><Badge text={money(item.price)} /></p>`,
  'src/views/badge.tsx': 'export default ({ text }: { text: string }) => <b>{text}</b>',
  'src/views/foot.ts': "import site, { year } from '../site'\nexport const foot: string = site.name + year",
}
const OTHERS = {
  'src/lib/money.ts': 'export const money = (cents: number): string => String(cents)',
  'src/item.ts': 'export interface Item { price: number }',
  'src/site/index.ts': "export default { name: 'shop' }\nexport const year = 1",
  'src/env.d.ts': `declare module '*.svg' { const url: string; export default url }
    declare namespace JSX { interface IntrinsicElements { p: { title: string }; b: {} } }`,
  'dist/overrides.manifest.json': JSON.stringify(releaseWith('r1', SOURCES)),
}
const BASICS = { types: [], lib: ['es5'], module: 'preserve', strict: true, skipLibCheck: true }
const TSCONFIGS = {
  'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
  'tsconfig.app.json': JSON.stringify({
    compilerOptions: {
      ...BASICS,
      jsx: 'preserve',
      composite: true,
      rootDir: 'src',
      paths: { '@/*': ['./src/*'] },
    },
    include: ['src'],
  }),
}

function typeErrors(
  folder,
  config = ts.readConfigFile(join(folder, 'tsconfig.json'), ts.sys.readFile).config,
) {
  const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, folder)
  const all = [...errors, ...ts.getPreEmitDiagnostics(ts.createProgram(fileNames, options))]
  return all.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))
}

it.each(['inside', 'apart from'])(
  "checks forks and wrappers with the app's types in a folder %s the checkout",
  (where) => {
    const root = createProject({ ...SOURCES, ...OTHERS, ...TSCONFIGS })
    const folder = where === 'inside' ? join(root, 'tenants/acme') : scratchFolder()
    expect(runCli(root, ['eject', 'src/views/card', '-d', folder]).stdout).toContain(
      'tsconfig.json, for types',
    )
    runCli(root, ['eject', 'src/views/badge', '--wrap', '-d', folder])
    expect(typeErrors(folder)).toEqual([])

    const card = readFileSync(join(folder, 'src/views/card.tsx'), 'utf8')
    writeFiles(folder, { 'src/views/card.tsx': card.replace('money(item.price)', 'item.price') })
    expect(typeErrors(folder)).toEqual(["Type 'number' is not assignable to type 'string'."])
  },
)

it("says when the app's own type check would take in the forks, and checks them once it does not", () => {
  const config = { compilerOptions: { ...BASICS, jsx: 'preserve', paths: { '@/*': ['./src/*'] } } }
  const root = createProject({ ...SOURCES, ...OTHERS, 'tsconfig.json': JSON.stringify(config) })
  expect(runCli(root, ['eject', 'src/views/card', '-d', 'tenants/acme']).stderr).toMatch(
    /^tsconfig\.json: warning: .*\nAdd "tenants\/acme" to its "exclude"/,
  )
  expect(typeErrors(root)).not.toEqual([])

  writeFiles(root, { 'tsconfig.json': JSON.stringify({ ...config, exclude: ['tenants'] }) })
  rmSync(join(root, 'tenants/acme/tsconfig.json'))
  expect(runCli(root, ['eject', 'src/views/foot', '-d', 'tenants/acme']).stderr).toBe('')
  expect(typeErrors(root)).toEqual([])
  writeFiles(root, { 'tenants/acme/src/views/wrong.ts': 'export const text: string = 1' })
  expect(typeErrors(join(root, 'tenants/acme'))).toEqual([
    "Type 'number' is not assignable to type 'string'.",
  ])
})

it("leaves the user's own config alone, and gives it what relative imports need", () => {
  const own = JSON.stringify({ compilerOptions: BASICS })
  const root = createProject({ ...SOURCES, ...OTHERS, ...TSCONFIGS, 'overrides/tsconfig.json': own })
  runCli(root, ['eject', 'src/views/foot'])
  expect(readFileSync(join(root, 'overrides/tsconfig.json'), 'utf8')).toBe(own)
  expect(typeErrors(join(root, 'overrides'))).toEqual([])
})

it('writes no types where there is no checkout', () => {
  const root = createProject({ 'overrides.manifest.json': OTHERS['dist/overrides.manifest.json'] })
  expect(runCli(root, ['eject', 'src/views/card']).status).toBe(0)
  expect(existsSync(join(root, 'overrides/tsconfig.json'))).toBe(false)
})
