import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { unplugin } from '../../dist/index.js'
import rsbuild from '../../dist/rsbuild.js'
import rspack from '../../dist/rspack.js'
import vite from '../../dist/vite.js'
import webpack from '../../dist/webpack.js'
import { checkOptions } from '../../src/options/check-options.js'
import { resolveOptions } from '../../src/options/resolve-options.js'
import { select } from '../../src/options/selection.js'
import { repository } from '../support/project.js'

it.each([
  [{ exposes: 'src/**' }, 'There is no option `exposes`. Did you mean `expose`?'],
  [{ colour: true }, 'use one of: defaults, live, namespace'],
  [{ expose: 5 }, 'Option `expose` is 5. It must be a glob'],
  [{ shared: ['react', null] }, "Option `shared` is [ 'react', null ]"],
  [{ lazyShared: /charts/ }, 'a specifier or an array of them'],
  [{ hashFunction: 'rot13' }, "It must be 'xxhash64' or a hash that node:crypto has"],
  [{ hashDigest: 'base32' }, "'base64url', 'base64' or 'hex'"],
  [{ hashDigestLength: 3 }, 'from 4 to 11'],
  [{ hashDigestLength: 33, hashFunction: 'md5', hashDigest: 'hex' }, 'from 4 to 32'],
  [{ hashDigestLength: '8' }, 'a whole number'],
  [{ mapping: new Map() }, 'Option `mapping`'],
  [{ manifest: '../out.json' }, 'inside the output folder'],
  [{ manifest: true }, 'or false'],
  [{ jsx: { runtime: 'automatic' } }, 'importSource'],
  [{ define: { DEBUG: true } }, 'code strings'],
  ['src/**', 'The options must be an object'],
])('refuses %o', (options, message) => expect(() => checkOptions(options)).toThrow(message))

it.each(['src/**', './docs'])('refuses %s in `lazyShared`, which takes no patterns', (lazyShared) => {
  expect(() => select({ context: repository, lazyShared })).toThrow('move it to `shared`')
})

it('takes `undefined` for a default', () => {
  expect(checkOptions({ hashDigestLength: undefined }).hashDigestLength).toBe(8)
})

it('asks for a namespace when no package gives one, and for a context that exists', () => {
  expect(() => resolveOptions(checkOptions(), '/')).toThrow("Add `namespace: 'app'` to the plugin's options")
  expect(() => resolveOptions(checkOptions({ context: 'nowhere' }), '/')).toThrow('does not exist')
})

it.each([
  ['webpack', { options: {} }, /webpack 4 is not supported.*Upgrade webpack/],
  [
    'webpack',
    { options: {}, webpack: { version: '5.9.0' } },
    /webpack 5.9.0 is not supported.*Upgrade webpack/,
  ],
  ['webpack', { options: {}, webpack: { version: '6.0.0-beta.1' } }, /Upgrade unplugin-overrides/],
  ['webpack', { options: {}, webpack: { version: '5.75.0' }, rspack: {} }, /unplugin-overrides\/rspack/],
  [
    'rspack',
    { options: {}, rspack: { rspackVersion: '1.7.7' } },
    /Rspack 1.7.7 is not supported.*at least 1.7.8.*Upgrade Rspack/,
  ],
  ['rspack', { options: {}, webpack: { version: '5.113.0' } }, /unplugin-overrides\/webpack/],
])('refuses a %s compiler like %j', (entry, compiler, message) => {
  expect(() => ({ webpack, rspack })[entry]().apply(compiler)).toThrow(message)
})

it('refuses an Rsbuild whose Rspack cannot be upgraded far enough', async () => {
  const api = { context: { version: '1.6.15' }, modifyRspackConfig() {} }
  await expect(rsbuild().setup(api)).rejects.toThrow(
    /Rsbuild 1.6.15 is not supported.*at least 1.7.2.*Upgrade Rsbuild/,
  )
})

it('refuses a Vite that is too old or too new', () => {
  expect(() => vite().configResolved({ worker: { plugins: [] } })).toThrow(/Vite 4 and older.*Upgrade Vite/)
  expect(() => vite().config.call({ meta: { viteVersion: '9.0.0' } })).toThrow(
    /Vite 9.0.0 is not supported.*Upgrade unplugin-overrides/,
  )
})

it('names the bundlers that it supports', () => {
  expect(() => unplugin.esbuild()).toThrow(/no adapter for esbuild.*webpack/)
})

it('has no peer that can fail an install', () => {
  const { peerDependencies, peerDependenciesMeta } = JSON.parse(
    readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
  )
  for (const [name, range] of Object.entries(peerDependencies))
    expect({ name, range, ...peerDependenciesMeta[name] }).toEqual({ name, range: '*', optional: true })
})
