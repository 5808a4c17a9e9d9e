import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inject } from 'vitest'

export const repository = fileURLToPath(new URL('../..', import.meta.url))

/** An empty folder that is removed after the run. It is inside the checkout, so it sees our packages. */
export const scratchFolder = () => mkdtempSync(join(inject('scratch'), 'p-'))

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  return root
}

/** A project named `shop`, from a map of path to content. */
export const createProject = (files, root = scratchFolder()) =>
  writeFiles(root, { 'package.json': '{ "name": "shop" }', ...files })

/** A copy of a folder in test/fixtures, with its `packages` installed. */
export function copyFixture(name, root = scratchFolder()) {
  cpSync(join(repository, 'test/fixtures', name), root, { recursive: true })
  if (existsSync(join(root, 'packages'))) renameSync(join(root, 'packages'), join(root, 'node_modules'))
  return root
}
