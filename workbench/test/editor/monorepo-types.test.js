import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { scratchFolder, writeFiles } from '../../../test/support/project.js'
import { collectTypes } from '../../dist/index.js'
import { findProject } from '../../src/types/index.ts'

it("finds the app, and the types of what it exposes from another of a monorepo's packages", async () => {
  const source = "import type { Item } from './item'\nexport const card = (item: Item) => item.name\n"
  const root = writeFiles(scratchFolder(), {
    'app/package.json': '{ "name": "app" }',
    'app/tsconfig.json': '{ "compilerOptions": { "types": [] } }',
    'ui/package.json': '{ "name": "@shop/ui" }',
    'ui/src/card.ts': source,
    'ui/src/item.ts': 'export interface Item { name: string }\n',
  })
  mkdirSync(join(root, 'node_modules/@shop'), { recursive: true })
  symlinkSync(join(root, 'ui'), join(root, 'node_modules/@shop/ui'))
  const card = { id: 'card', file: '@shop/ui/src/card.ts', exposed: true, importable: true, source }
  const manifest = {
    modules: { '@shop/ui/src/card': card },
    specifiers: {},
    aliases: {},
    jsx: { runtime: 'classic' },
  }

  const app = findProject(manifest, join(root, 'app/dist/overrides.manifest.json'))
  expect(app).toBe(join(root, 'app'))
  expect((await collectTypes(manifest, app))['@shop/ui/src/item.d.ts']).toContain('interface Item')
})
