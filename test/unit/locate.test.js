import { posix, win32 } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createLocator } from '../../src/ids/locate.js'
import { createPackageFinder } from '../../src/ids/packages.js'
import { createMatcher } from '../../src/options/patterns.js'

describe.each([
  ['POSIX', posix, '/home/ci/my repo (2)'],
  ['Windows', win32, 'C:\\Users\\ci\\my repo (2)'],
])('on %s', (_, path, repository) => {
  const at = (file) => path.join(repository, file)
  const context = at('apps/shop')
  const manifests = {
    '.': { name: 'monorepo' },
    'apps/shop': { name: 'shop', dependencies: { vendored: 'file:vendor/lib' } },
    'apps/shop/vendor/lib': { name: 'vendored' },
    'apps/shop/src/widget': { name: 'not-a-dependency' },
    'apps/shop/node_modules/old-react': { name: 'react' },
    'packages/ui': { name: '@acme/ui' },
    'packages/ui/esm': { type: 'module' },
    '../store/dates@1.2.3': { name: 'dates' },
  }
  const read = (file) =>
    Object.entries(manifests).find(([folder]) => at(`${folder}/package.json`) === file)?.[1]
  const locator = createLocator(context, path, createPackageFinder(path, read))

  it.each([
    ['the app', 'apps/shop/src/views/card.tsx', 'src/views/card.tsx'],
    ['a decomposed name', 'apps/shop/cafe\u0301/cre\u0300me.js', 'caf\u00e9/cr\u00e8me.js'],
    ['a folder with a package.json of its own', 'apps/shop/src/widget/a.js', 'src/widget/a.js'],
    ['the repository around the app', 'tools/log.js', 'monorepo/tools/log.js'],
    ['npm', 'apps/shop/node_modules/react/index.js', 'react/index.js'],
    ['npm, hoisted', 'node_modules/@acme/ui/esm/button.js', '@acme/ui/esm/button.js'],
    ['npm, nested', 'node_modules/a/node_modules/react/index.js', 'react/index.js'],
    ['an npm alias', 'apps/shop/node_modules/old-react/index.js', 'react/index.js'],
    [
      'pnpm',
      'node_modules/.pnpm/@acme+ui@1.0.0_react@19.0.0/node_modules/@acme/ui/esm/button.js',
      '@acme/ui/esm/button.js',
    ],
    [
      "Yarn's cache",
      '.yarn/cache/react-npm-19.0.0-abc-def.zip/node_modules/react/index.js',
      'react/index.js',
    ],
    [
      "Yarn's virtual folders",
      '.yarn/__virtual__/@acme-ui-virtual-0a1b/1/packages/ui/esm/button.js',
      '@acme/ui/esm/button.js',
    ],
    ['a workspace', 'packages/ui/esm/button.js', '@acme/ui/esm/button.js'],
    ['a linked folder inside the app', 'apps/shop/vendor/lib/a.js', 'vendored/a.js'],
    ['a versioned store', '../store/dates@1.2.3/format.js', 'dates/format.js'],
  ])('names a file of %s', (_, file, expected) => expect(locator.locate(at(file)).file).toBe(expected))

  it('takes the machine out of loader options', () => {
    const options = JSON.stringify({
      root: at('apps/shop/src'),
      plugin: at('node_modules/.pnpm/p@1/node_modules/p/a.js'),
      test: '/x/',
    })
    expect(locator.scrub(`${at('node_modules/l/index.js')}?${options}!${at('apps/shop/a.js')}`)).toBe(
      'l/index.js?{"root":"src","plugin":"p/a.js","test":"/x/"}!a.js',
    )
  })

  it.each([
    ['src/views/**', 'apps/shop/src/views/deep/card.tsx', true],
    ['./src/views/*.{ts,tsx}', 'apps/shop/src/views/card.tsx', true],
    ['src/views/*', 'apps/shop/src/views/deep/card.tsx', false],
    ['src/views/*.ts', 'apps/shop/src/views/card.tsx', false],
    ['src/views', 'apps/shop/src/views/card.tsx', true],
    ['src/views/card', 'apps/shop/src/views/card.tsx', true],
    ['src/views/card', 'apps/shop/src/views/cards.tsx', false],
    ['**/card.tsx', 'apps/shop/card.tsx', true],
    ['**/card.tsx', 'apps/shop/src/discard.tsx', false],
    ['**/*.js', 'apps/shop/node_modules/react/index.js', false],
    ['src/**', 'apps/other/src/a.js', false],
    ['../../packages/ui/**', 'packages/ui/esm/button.js', true],
    ['node_modules/three/**', 'node_modules/.pnpm/three@1/node_modules/three/src/a.js', true],
    ['@acme/ui/esm/*', 'node_modules/@acme/ui/esm/button.js', true],
    ['caf\u00e9/*', 'apps/shop/cafe\u0301/a.js', true],
    [['src/**', '!**/*.test.js'], 'apps/shop/src/a.test.js', false],
    [['src/**', '!**/*.test.js'], 'apps/shop/src/a.js', true],
    [/src\/views\/[^/]+$/g, 'apps/shop/src/views/card.tsx', true],
    [/src\/views\/[^/]+$/, 'apps/shop/src/views/deep/card.tsx', false],
  ])('tests %s against %s', (patterns, file, expected) => {
    const matcher = createMatcher(patterns, context, path)
    expect([matcher.matches(at(file)), matcher.matches(at(file))]).toEqual([expected, expected])
  })
})
