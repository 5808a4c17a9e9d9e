import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { launchChromium } from '../support/browser.js'
import { files, picture } from './next-app.js'
import { compile, startServer, visit } from './servers.js'
import { install, INSTALL_TIMEOUT } from './support.js'

let app, built, server, browser

const font = (name) =>
  readFileSync(join(app.root, `node_modules/next/dist/next-devtools/server/font/${name}.woff2`))

/** A script that has to wait for a new import says so. */
const butWaiting = (problems) => problems.filter((problem) => !problem.includes('had to wait'))

const withRibbon = {
  'src/views/ribbon.jsx': `import { useState } from 'react'
export const Ribbon = () => <b>{useState('ribbon')[0]}</b>`,
  'src/views/card.jsx': `${files['src/views/card.jsx'].replace(
    '<p>stock',
    '<Ribbon /><p className="acme">acme',
  )}
import { Ribbon } from './ribbon'`,
  'src/views/card.module.css': '.card { color: rgb(255, 0, 0) }',
  'src/old/footer.jsx': files['src/old/footer.jsx'].replace('stock', 'acme'),
}

beforeAll(async () => {
  app = await install('shop', { next: '16.5.2', react: '19.3.1', 'react-dom': '19.3.1' })
  app.write({ ...files, 'src/views/text.woff2': font('geist-latin') })
  built = await app.run('next build --webpack')
  server = await startServer(app, 'next start -H 127.0.0.1')
  browser = await launchChromium()
}, INSTALL_TIMEOUT)

afterAll(() => Promise.all([server?.stop(), browser?.close()]))

describe('next build --webpack', () => {
  it('writes one manifest, outside what is served', () => {
    const names = readdirSync(join(app.root, '.next'), { recursive: true })
    expect(names.filter((name) => /overrides\.manifest/.test(name))).toEqual(['overrides.manifest.json'])
  })

  it('warns of the server component, and of nothing else', () => {
    expect(built.match(/\[unplugin-overrides].*\n.*\n.*/g)).toEqual([
      expect.stringMatching(/server components.*\n {2}src\/views\/receipt\.jsx\n.*'use client'/),
    ])
    expect(built).not.toContain('<w>')
  })

  it('leaves the app as it was with no override', async () => {
    const page = await visit(browser, server.url, '')
    await page.click('text=gallery')
    await page.waitForSelector('small')
    expect(await page.textContent('main')).toBe('STOCKcaption')
    expect(page.problems).toEqual([])
  })
})

describe('one script with a new JSX helper', () => {
  let script
  beforeAll(async () => void (script = await compile(app, 'ribbon', withRibbon)))

  it.each([
    ['app', '/', 'receipt'],
    ['pages', '/old', 'acme footer'],
  ])('shows under the %s router, which hydrates with no error', async (_, path, rest) => {
    const page = await visit(browser, server.url + path, script)
    await page.waitForSelector('p.acme')
    await page.click('#card button')
    expect(await page.textContent('main')).toBe(`ribbonacme Hello Corner1gallery${rest}`)
    expect(await page.styleOf('#card', 'color')).toBe('rgb(255, 0, 0)')
    expect(page.problems).toEqual([])
  })

  it('applies on a page that has none of its modules, and shows after a navigation', async () => {
    const page = await visit(browser, `${server.url}/gallery`, script)
    await page.waitForFunction(() => window.next?.router)
    await page.evaluate(() => window.next.router.push('/'))
    await page.waitForSelector('p.acme')
    expect(await page.styleOf('#card', 'color')).toBe('rgb(255, 0, 0)')
    expect(page.problems).toEqual([])
  })
})

describe('an import that only another page has', () => {
  let script
  beforeAll(async () => {
    const card = `import { Frame } from './frame'
export default function Card() { return <Frame>framed</Frame> }`
    script = await compile(app, 'framed', { 'src/views/card.jsx': card })
  })

  it('is fetched with its styles', async () => {
    const page = await visit(browser, server.url, script)
    expect(await page.styleOf('figure', 'paddingTop')).toBe('7px')
    expect(butWaiting(page.problems)).toEqual([])
  })

  it('gives the original and an error if that page is of the other router', async () => {
    const page = await visit(browser, `${server.url}/old`, script)
    await expect.poll(() => page.problems.join()).toContain('is not in a loaded chunk')
    await page.click('#card button')
    expect(await page.textContent('#card')).toBe('stock Hello Corner1gallery')
  })
})

it.each(['/', '/old'])('fetches a `lazyShared` module on %s', async (path) => {
  const card = `export default function Card() {
  return <output onClick={async ({ target }) => (target.title = (await import('../spare')).spare)}>fetch</output>
}`
  const script = await compile(app, `spare${path.length}`, { 'src/views/card.jsx': card })
  const page = await visit(browser, server.url + path, script)
  await page.click('output')
  await page.waitForSelector('output[title=spare]')
  expect(page.problems).toEqual([])
})

it('warns of what the portable compiler would not do as Next.js does', async () => {
  app.write({
    'portable/src/views/new.png': picture,
    'portable/src/views/card.jsx': `import picture from './new.png'
import styles from './frame.module.css'
export default () => <img src={picture.src} className={styles.frame}><style jsx>{'img { margin: 0 }'}</style></img>`,
  })
  const output = await app.run('unplugin-overrides build portable --out portable.js')
  expect(output).toMatch(/card.jsx:1:\d+: warning: "\.\/new.png" is a URL here/)
  expect(output).toMatch(/card.jsx:2:\d+: warning: Next.js loads the rules of/)
  expect(output).toMatch(/card.jsx:3:\d+: warning: This compiler does not scope styled-jsx/)
})

describe('forks through --project', () => {
  let script
  beforeAll(async () => {
    const gallery = files['src/views/gallery.jsx']
      .replace("'stock'", "'acme'")
      .replace('3px', '9px')
      .replace(
        'const Caption',
        `import badge from './badge.png'\nconst own = localFont({ src: './own.woff2' })\n$&`,
      )
      .replace('<Caption />', '$&<Image src={badge} alt="badge" /><i style={own.style}>{greet("you")}</i>')
      .replace('{ shout }', '{ greet, shout }')
    const folder = {
      'src/views/gallery.jsx': gallery,
      'src/views/badge.png': picture,
      'src/views/own.woff2': font('geist-mono-latin'),
      'src/views/card.jsx': `${files['src/views/card.jsx'].replace('<p>', '<p className={own.note}>')}
import own from '@/views/note.module.css'`,
      'src/views/note.module.css': '.note { margin-top: 5px; background: url(./badge.png) }',
    }
    script = await compile(app, 'forks', folder, '--project .')
  })

  it('have styled-jsx, next/image, next/font, next/dynamic and aliases', async () => {
    const page = await visit(browser, `${server.url}/gallery`, script, join(app.root, 'scripts'))
    await page.waitForSelector('i')
    await page.waitForSelector('small')
    expect(await page.textContent('main')).toBe('ACMEcaptionHello you')
    expect(await page.styleOf('h1', 'marginTop')).toBe('9px')
    const widths = () =>
      page.$$eval('img', (images) => images.map((image) => [image.width, image.naturalWidth]))
    await expect.poll(widths).toEqual([
      [2, 2],
      [2, 2],
    ])
    for (const selector of ['h1', 'i']) {
      const [family] = (await page.styleOf(selector, 'fontFamily')).split(',')
      const load = async (name) => (await document.fonts.load(`9px ${name}`)).map(({ status }) => status)
      expect(await page.evaluate(load, family)).toEqual(['loaded'])
    }
    expect(butWaiting(page.problems)).toEqual([])
  })

  it.each(['/', '/old'])('have CSS modules and next/link at %s', async (path) => {
    const page = await visit(browser, server.url + path, script, join(app.root, 'scripts'))
    await expect.poll(() => page.styleOf('#card p', 'marginTop')).toBe('5px')
    expect(await page.styleOf('#card p', 'backgroundImage')).toContain('data:image/png')
    expect(await page.styleOf('#card', 'color')).toBe('rgb(0, 0, 255)')
    await page.click('text=gallery')
    await page.waitForSelector('text=ACME')
    expect(butWaiting(page.problems)).toEqual([])
  })
})

describe('the other commands', () => {
  it('next dev --webpack shows an override, and then an edit of the app', async () => {
    // It builds only the pages that are visited.
    const { 'src/old/footer.jsx': _, ...ofFirstPage } = withRibbon
    const script = await compile(app, 'first', ofFirstPage)
    const dev = await startServer(app, 'next dev --webpack -H 127.0.0.1')
    try {
      const page = await visit(browser, dev.url, script)
      await page.waitForSelector('p.acme')
      app.edit('src/views/receipt.jsx', '>receipt<', '>edited<')
      await page.waitForSelector('text=edited')
      expect(page.problems).toEqual([])
    } finally {
      await dev.stop()
    }
  })

  it('a build with Turbopack stops, and says what to do', async () => {
    const { code, output } = await app.attempt('next build')
    expect(output).toMatch(/Turbopack cannot make modules replaceable.*next build --webpack/)
    expect(code).toBe(1)
  })
})
