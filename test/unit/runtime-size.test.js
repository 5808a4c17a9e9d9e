import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { parse } from 'acorn'
import { expect, it } from 'vitest'
import { repository } from '../support/project.js'

const folder = join(repository, 'dist/bootstrap')
const read = (file) => readFileSync(join(folder, file), 'utf8')
const sizeOf = (file) => gzipSync(read(file), { level: 9 }).length

/** In bytes: each part's largest variant today, with a tenth to spare. */
const LIMITS = { webpack: 3900, rollup: 5400, live: 1600, react: 4400, vue: 3750 }

const limitOf = (file) => LIMITS[file.split(/[-.]/)[0]] ?? 800

it.each(readdirSync(folder).filter((file) => file.endsWith('.txt') && !/development|keeper/.test(file)))(
  '%s is within its gzipped size, in the syntax that it claims',
  (file) => {
    expect(sizeOf(file)).toBeLessThanOrEqual(limitOf(file))
    expect(() => parse(`(${read(file)})`, { ecmaVersion: file.includes('es5') ? 5 : 2015 })).not.toThrow()
  },
)
