import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { parse } from 'acorn'
import { expect, it } from 'vitest'
import { repository } from '../support/project.js'

const folder = join(repository, 'dist/bootstrap')
const read = (file) => readFileSync(join(folder, file), 'utf8')
const sizeOf = (file) => gzipSync(read(file), { level: 9 }).length

function limitOf(file) {
  const withoutLayer = file.replace(/-(?:react|vue)[-a-z]*/, '')
  // An app with classes or MobX gets more than the layer. It is over the limit, and must not grow.
  if (withoutLayer !== file) return sizeOf(withoutLayer) + (file.includes('wrappers') ? 2000 : 1500)
  // Where the bundler has no module registry, the runtime also does a registry's work.
  const limit = file.startsWith('rollup') ? 4500 : 3000
  // The variants with both top-level await and CommonJS are over it, and must not grow.
  return limit + (file.includes('tla-commonjs') ? 170 : 0)
}

it.each(readdirSync(folder).filter((file) => file.endsWith('.txt') && !file.includes('development')))(
  '%s is within its gzipped size, in the syntax that it claims',
  (file) => {
    expect(sizeOf(file)).toBeLessThanOrEqual(limitOf(file))
    expect(() => parse(`(${read(file)})`, { ecmaVersion: file.includes('es5') ? 5 : 2015 })).not.toThrow()
  },
)
