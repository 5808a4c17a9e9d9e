import { expect } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { createProject } from '../support/project.js'

export const options = { expose: 'src/views/**', sources: true }

/** `app()` gives "stock 3", from an exposed view that has a constant and an import. */
export const smallApp = (files) =>
  createProject({
    'src/index.js':
      "import { SIZE, text } from './views/view'\nglobalThis.app = function () { return text() + ' ' + SIZE }",
    'src/views/view.js':
      "import { word } from '../words'\nexport var SIZE = 3\nexport function text() { return word }",
    'src/words.js': "export var word = 'stock'",
    ...files,
  })

/** A compiled override script. */
export async function script({ manifest }, folder) {
  const result = await compile(folder, { manifest })
  expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([])
  return result.script
}

/** Makes the small app give "not stock 3". It uses an import of the original's, and leaves an export out. */
export const swap = (build) =>
  script(build, {
    'src/views/view.js': "import { word } from '../words'\nexport const text = () => `not ${word}`",
  })

/** The unchanged source of every exposed module that is a plain script. */
export const forkAll = (build) =>
  script(
    build,
    Object.fromEntries(
      Object.values(build.manifest.modules).flatMap(({ file, source }) => (source ? [[file, source]] : [])),
    ),
  )

export async function expectSwap(page, build, read = () => page.app()) {
  expect(await read()).toBe('stock 3')
  page.run(await swap(build))
  expect([await read(), page.consoleErrors]).toEqual(['not stock 3', []])
}
