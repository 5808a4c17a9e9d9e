import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { createProject, scratchFolder, writeFiles } from '../../../test/support/project.js'
import { collectTypes } from '../../dist/index.js'
import { sqlite } from '../support/databases.js'
import { cli, openWorkbench } from '../support/server.js'

const CARD = `import { total } from '@/store'
import { Button } from 'kit'
import type { Item } from './item'
export const label = (item: Item): string => 'card body' + total() + Button
`

function manifestOf(withSources) {
  const card = {
    id: 'c',
    exposed: true,
    importable: true,
    file: 'src/card.ts',
    type: 'esm',
    exports: ['label'],
  }
  return {
    format: 1,
    namespace: 'shop',
    release: 'one',
    specifiers: { kit: 'kit', linked: 'linked', untyped: 'untyped' },
    aliases: { '@': 'src' },
    jsx: { runtime: 'classic', pragma: 'h', pragmaFrag: 'F' },
    define: {},
    modules: {
      src: { id: 'e', exposed: false },
      'src/card': withSources ? { ...card, source: CARD } : card,
      'src/store': {
        id: 's',
        exposed: false,
        importable: true,
        file: 'src/store.js',
        type: 'esm',
        exports: ['total'],
      },
    },
  }
}

/** Packages lie where pnpm and a monorepo put them. */
function createApp(files) {
  const repository = scratchFolder()
  const kit = 'node_modules/.pnpm/kit@1/node_modules/kit'
  const root = createProject(
    {
      'src/index.ts': "import './shell'",
      'src/shell.ts': "import '@/theme.css'\nexport const secret = 1",
      'src/theme.css': '\uFEFFa {\r\n}\r\n',
      'src/card.ts': CARD,
      'src/item.ts': Buffer.from('\uFEFFexport interface Item { größe: number }\r\n', 'utf16le'),
      'src/store.js': "/** The sum. */\nexport const total = () => 'store body'.length\n",
      [`${kit}/package.json`]: JSON.stringify({
        exports: { import: { types: './esm/index.d.mts' }, require: './other.js' },
      }),
      [`${kit}/esm/index.d.mts`]: "import 'fs'\nexport * from './button.mjs'",
      [`${kit}/esm/button.d.mts`]: 'export const Button: string',
      [`${kit}/esm/unused.d.mts`]: 'export {}',
      'node_modules/untyped/index.js': 'exports.a = 1',
      ...files,
    },
    join(repository, 'my app'),
  )
  writeFiles(repository, {
    'linked/package.json': '{ "main": "main.ts" }',
    'linked/main.ts': "export const one = (): number => 'linked body'.length",
  })
  symlinkSync(join(root, kit), join(root, 'node_modules/kit'))
  symlinkSync(join(repository, 'linked'), join(root, 'node_modules/linked'))
  return root
}

it('collects the declarations that overrides can reach, and no code', async () => {
  const root = createApp({
    'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    'tsconfig.app.json':
      '{ /* as Vite has it */ "compilerOptions": { "strict": true, "noEmit": true }, "include": ["src"] }',
    'src/env.d.ts': 'declare const VERSION: string',
  })
  const { 'editor.json': index, ...files } = await collectTypes(manifestOf(true), root)
  expect(Object.keys(files).sort()).toEqual([
    '__parent__/linked/main.d.ts',
    'node_modules/kit/esm/button.d.mts',
    'node_modules/kit/esm/index.d.mts',
    'src/env.d.ts',
    'src/item.d.ts',
    'src/store.d.ts',
    'src/theme.css',
  ])
  expect(JSON.parse(index)).toEqual({
    format: 1,
    compilerOptions: { strict: true },
    imports: {
      '@/store': 'src/store.js',
      kit: 'node_modules/kit/esm/index.d.mts',
      linked: '__parent__/linked/main.ts',
    },
  })
  expect(files['src/store.d.ts']).toContain('total(): number')
  expect(files['src/item.d.ts']).toContain('größe: number')
  expect(files['src/theme.css']).toBe('a {\n}\n')
  expect(JSON.stringify([index, files])).not.toMatch(/ body|secret|my app/)
})

it('gives declarations in place of source and stylesheets, where the build publishes no source', async () => {
  const files = await collectTypes(manifestOf(false), createApp({ 'jsconfig.json': '{}' }))
  expect(files['src/card.d.ts']).toContain('label: (item: Item) => string')
  expect(files).not.toHaveProperty(['src/theme.css'])
  expect(JSON.stringify(files)).not.toContain(' body')
})

it('uploads them with the release, from the folder above the manifest', async () => {
  const server = await openWorkbench(sqlite)
  const text = JSON.stringify(manifestOf(true))
  const manifest = join(
    createApp({ 'jsconfig.json': '{}', 'dist/manifest.json': text }),
    'dist/manifest.json',
  )
  const apart = join(writeFiles(scratchFolder(), { 'manifest.json': text }), 'manifest.json')

  const [wrong, lost] = await Promise.all([
    cli(server, 'upload', manifest, '--project', scratchFolder()),
    cli(server, 'upload', apart),
  ])
  expect(wrong).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("none of the manifest's exposed files"),
  })
  expect(lost).toMatchObject({ code: 0, stderr: expect.stringContaining('Name it with --project') })
  expect(await server.client.types('one')).toEqual({})

  expect(await cli(server, 'upload', manifest)).toMatchObject({ code: 0 })
  expect(await server.client.types('one')).toHaveProperty(['src/store.d.ts'])
})
