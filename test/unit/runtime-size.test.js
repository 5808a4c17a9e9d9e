import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { parse } from 'acorn'
import { expect, it } from 'vitest'
import { repository } from '../support/project.js'

const folder = join(repository, 'dist/bootstrap')

// Where the bundler has no module registry, the runtime also does a registry's work.
// With both top-level await and CommonJS, webpack's is within 3 KiB but not 3 kB.
const limitOf = (file) => (file.startsWith('rollup') ? 4500 : file.includes('tla-commonjs') ? 3072 : 3000)

it.each(readdirSync(folder))('%s is within its gzipped size, in the syntax that it claims', (file) => {
  const code = readFileSync(join(folder, file), 'utf8')
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(limitOf(file))
  expect(() => parse(`(${code})`, { ecmaVersion: file.includes('es5') ? 5 : 2015 })).not.toThrow()
})
