import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { parse } from 'acorn'
import { expect, it } from 'vitest'
import { repository } from '../support/project.js'

const folder = join(repository, 'dist/bootstrap')

it.each(readdirSync(folder))('%s is at most 2.5 kB gzipped, in the syntax that it claims', (file) => {
  const code = readFileSync(join(folder, file), 'utf8')
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(2500)
  expect(() => parse(`(${code})`, { ecmaVersion: file.includes('es5') ? 5 : 2015 })).not.toThrow()
})
