import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { subset } from 'semver'
import { expect, it } from 'vitest'
import { repository } from '../support/project.js'

const read = (...path) => JSON.parse(readFileSync(join(repository, ...path), 'utf8'))

it.each([
  ['plugin', '.', ['.']],
  // Its build holds a copy of the plugin's compiler, with the compiler's dependencies.
  ['workbench', 'workbench', ['workbench', '.']],
])("the %s's `engines` allows no Node that a dependency refuses", (_, folder, sources) => {
  const { node } = read(folder, 'package.json').engines
  const dependencies = sources
    .flatMap((source) => Object.entries(read(source, 'package-lock.json').packages))
    .filter(([, { dev, engines }]) => !dev && engines?.node)
  expect(dependencies.length).toBeGreaterThan(10)
  const stricter = dependencies.filter(([, { engines }]) => !subset(node, engines.node))
  expect(stricter.map(([path, { engines }]) => `${path}: ${engines.node}`)).toEqual([])
})
