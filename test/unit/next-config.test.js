import { createRequire } from 'node:module'
import { afterEach, describe, expect, it, vi } from 'vitest'
import * as esm from '../../dist/next.js'

const cjs = createRequire(import.meta.url)('../../dist/next.cjs')
const OPTIONS = { expose: 'src/views/**' }

afterEach(() => {
  vi.unstubAllEnvs()
  vi.restoreAllMocks()
})

describe.each([
  ['an ES module', esm],
  ['CommonJS', cjs],
])('withOverrides from %s', (_, { withOverrides }) => {
  const own = { basePath: '/shop', webpack: (config, { buildId }) => ({ ...config, plugins: [buildId] }) }

  it.each([
    ['an object', own, (config) => config],
    ['a promise', Promise.resolve(own), (config) => config],
    ['a function', (phase) => phase === 'build' && own, (config) => config('build')],
    ['an async function', async (phase) => phase === 'build' && own, (config) => config('build')],
  ])('keeps the settings and the webpack function of %s', async (__, given, read) => {
    const config = await read(withOverrides(given, OPTIONS))
    expect(config.basePath).toBe('/shop')
    const { plugins } = config.webpack({}, { isServer: false, buildId: 'b1' })
    expect(plugins).toEqual(['b1', { apply: expect.any(Function) }])
  })
})

it('says what is wrong with its arguments', () => {
  expect(() => esm.withOverrides(OPTIONS)).toThrow('the Next.js config first')
  expect(() => esm.withOverrides({}, { exposed: 'src' })).toThrow('exposed')
})

it('under Turbopack, lets `next dev` run with a notice, and stops a build at either of two steps', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  vi.stubEnv('TURBOPACK', 'auto')
  vi.stubEnv('NODE_ENV', 'development')
  expect(esm.withOverrides({ basePath: '/shop' }, OPTIONS)).toEqual({ basePath: '/shop' })
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('next dev --webpack'))

  vi.stubEnv('NODE_ENV', 'production')
  const { generateBuildId, compiler } = esm.withOverrides({}, OPTIONS)
  expect(generateBuildId).toThrow('next build --webpack')
  expect(compiler.runAfterProductionCompile).toThrow('next build --webpack')
})
