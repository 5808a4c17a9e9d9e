import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { serve } from '../compiler/site.js'
import { launchChromium } from '../support/browser.js'
import { pack, packageJson as pkg } from '../support/pack.js'
import { repository, writeFiles } from '../support/project.js'
import { runCli } from './support.js'

const card = `interface Props { name: string }

const greeting = 'Buy'

const footer = 'while stocks last'

export const card = ({ name }: Props): string => [greeting, name, footer].join(' ')
`

/**
 * Unpacks the package's tarball outside the checkout, beside links to the dependencies that it declares and
 * nothing else. So a file or a dependency that the package leaves out fails here, with no network.
 */
function install(root) {
  const tarball = pack(join(root, 'to-pack'))
  const home = join(root, 'node_modules', pkg.name)
  mkdirSync(home, { recursive: true })
  execFileSync('tar', ['-xzf', tarball, '-C', home, '--strip-components=1'])
  for (const name of [...Object.keys(pkg.dependencies), '@rspack/core']) {
    mkdirSync(dirname(join(root, 'node_modules', name)), { recursive: true })
    symlinkSync(join(repository, 'node_modules', name), join(root, 'node_modules', name), 'junction')
  }
  return join(home, pkg.bin[pkg.name])
}

it('carries an edit from one release to the next, from the installed package', async () => {
  const root = mkdtempSync(join(tmpdir(), 'my shop-'))
  onTestFinished(() => rmSync(root, { recursive: true, force: true }))
  const bin = install(root)
  writeFiles(root, {
    'package.json': '{ "name": "shop" }',
    'src/views/card.ts': card,
    'src/index.js': `import { loadOverrides } from 'unplugin-overrides/runtime'
      import { card } from './views/card.ts'
      loadOverrides('/acme.js', { timeout: 30000 }).then(() => { document.body.innerHTML = '<p>' + card({ name: 'tea' }) })`,
    'build.mjs': `import { rspack } from '@rspack/core'
      import overrides from 'unplugin-overrides/rspack'
      const rules = [{ test: /\\.ts$/, loader: 'builtin:swc-loader', options: { jsc: { parser: { syntax: 'typescript' } } } }]
      rspack({ mode: 'production', module: { rules }, plugins: [overrides({ expose: 'src/views/**', sources: true })] }, (error, stats) => {
        if (error || stats.hasErrors()) throw error ?? new Error(stats.toString())
      })`,
  })
  const release = () => execFileSync(process.execPath, ['build.mjs'], { cwd: root })
  const cli = (line) => runCli(root, line.split(' '), bin)
  const succeeds = (line) => expect(cli(line)).toMatchObject({ status: 0, stderr: '' })
  const edit = (file, from, to) =>
    writeFiles(root, { [file]: readFileSync(join(root, file), 'utf8').replace(from, to) })

  const [site, browser] = await Promise.all([serve(join(root, 'dist')), launchChromium()])
  onTestFinished(() => Promise.all([site.close(), browser.close()]))
  site.routes['/'] = '<body><script src="/main.js"></script>'
  const page = await browser.newPage()
  const shown = async () => {
    await page.goto(site.url)
    return page.textContent('p')
  }

  release()
  expect(await shown()).toBe('Buy tea while stocks last')
  succeeds('eject src/views/card')
  edit('overrides/src/views/card.ts', 'Buy', 'Treat yourself to')
  succeeds('build overrides --manifest dist/overrides.manifest.json --out dist/acme.js')
  expect(await shown()).toBe('Treat yourself to tea while stocks last')

  edit('src/views/card.ts', 'while stocks last', 'with free delivery')
  release()
  expect(await shown()).toBe('Treat yourself to tea while stocks last')
  expect(cli('check overrides')).toMatchObject({ status: 3, stdout: expect.stringContaining('stale') })
  succeeds('upgrade overrides')
  succeeds('check overrides')
  succeeds('build overrides --out dist/acme.js')
  expect(await shown()).toBe('Treat yourself to tea with free delivery')
})
