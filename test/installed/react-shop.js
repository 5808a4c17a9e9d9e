import { join } from 'node:path'
import { expect } from 'vitest'
import { serveFolder } from '../support/site.js'

export const REACT = { react: '18.3.1', 'react-dom': '18.3.1' }

export const OPTIONS = "expose: 'src/views/**', framework: 'react', sources: true"

/** The card reads a barrel and a CSS module, and the note is in a lazy chunk. */
export const SHOP = {
  'src/index.jsx': `import { Suspense, lazy } from 'react'
    import { createRoot } from 'react-dom/client'
    import { overrides } from 'unplugin-overrides/runtime'
    import Card from './views/card.jsx'
    const Note = lazy(() => import('./views/note.jsx'))
    createRoot(document.getElementById('root')).render(<><Card /><Suspense><Note /></Suspense></>)
    window.app = overrides`,
  'src/views/card.jsx': `import { useState } from 'react'
    import { price } from '../text/index.js'
    import styles from './card.module.css'
    export default function Card() {
      const [count, setCount] = useState(0)
      return <button className={styles.card} onClick={() => setCount(count + 1)}>stock {price(count)}</button>
    }`,
  'src/views/card.module.css': '.card { color: rgb(1, 2, 3) }',
  'src/views/note.jsx': 'export default function Note() { return <p>stock note</p> }',
  'src/text/index.js': "export * from './price.js'\nexport * from './shout.js'",
  'src/text/price.js': "export const price = (amount) => amount + ' EUR'",
  'src/text/shout.js': 'export const shout = (text) => text.toUpperCase()',
}

export const shows = (page, selector, text) =>
  expect.poll(() => page.textContent(selector), { timeout: 30_000 }).toBe(text)
const colour = (page) => page.$eval('button', (button) => getComputedStyle(button).color)

/** Forks both views. The card's fork imports a helper that the release lacks, so only the project can compile it. */
export async function compileForks(project, { output = 'dist', flags = '--project .' } = {}) {
  const manifest = `--manifest ${output}/overrides.manifest.json`
  await project.run(`unplugin-overrides eject src/views/card src/views/note ${manifest}`)
  project.edit('overrides/src/views/card.jsx', '{ price }', '{ price, shout }')
  project.edit('overrides/src/views/card.jsx', 'stock', "{shout('acme')}")
  project.edit('overrides/src/views/note.jsx', 'stock', 'acme')
  project.write({ 'overrides/src/views/card.module.css': '.card { color: rgb(4, 5, 6) }' })
  const said = await project.run(
    `unplugin-overrides build overrides ${manifest} ${flags} --out ${output}/acme.js`,
  )
  expect(said).not.toMatch(/warning/i)
  return project.read(`${output}/acme.js`)
}

/** On a page that is running, the script shows at once, and the card keeps its state. */
export async function expectLateSwap(page, script) {
  await page.click('button')
  await shows(page, 'button', 'stock 1 EUR')
  await shows(page, 'p', 'stock note')
  expect(await colour(page)).toBe('rgb(1, 2, 3)')
  await page.addScriptTag({ content: script })
  await shows(page, 'button', 'ACME 1 EUR')
  await shows(page, 'p', 'acme note')
}

/** Shows the built app with the script after its bundle, and then before it. */
export async function expectOverrides(visit, project, script, output = 'dist') {
  const url = await serveFolder(join(project.root, output))
  const page = await visit(url)
  await expectLateSwap(page, script)
  expect(await colour(page)).toBe('rgb(4, 5, 6)')

  project.edit(`${output}/index.html`, '<script', '<script src="/acme.js"></script><script')
  await page.reload()
  await shows(page, 'button', 'ACME 0 EUR')
  await shows(page, 'p', 'acme note')
  expect(await colour(page)).toBe('rgb(4, 5, 6)')
}
