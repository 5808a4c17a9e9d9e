// A React shop of 30 views, a third of them lazy, in each of the ways that a tenant can get a card of its own.
import { writeApp } from './write-app.js'

const VIEWS = [...Array(30).keys()].slice(1)
const isLazy = (view) => view % 3 === 2
const [EAGER, LAZY] = [VIEWS.filter((view) => !isLazy(view)), VIEWS.filter(isLazy)]

export const CARD = 'src/views/card.jsx'

export const card = (label) => `import { useState } from 'react'
export default function Card({ name }) {
  const [count, setCount] = useState(0)
  return <article data-label="${label}"><h3>{name}</h3><button onClick={() => setCount(count + 1)}>${label}: {count}</button></article>
}`

const view = (n) => `import { addDays, format } from 'date-fns'
import { useState } from 'react'
import Card from './card.jsx'
export default function View${n}() {
  const [shown, setShown] = useState(${2 + (n % 3)})
  return (
    <section className="shelf-${n}">
      <h2>Shelf ${n}, delivered by {format(addDays(new Date(2024, 2, 1), ${n}), 'PP')}</h2>
      {Array.from({ length: shown }, (_, at) => <Card key={at} name={'Item ' + at + ' of shelf ${n}'} />)}
      <button onClick={() => setShown(shown + ${n})}>Show ${n} more</button>
    </section>
  )
}`

const ENTRIES = {
  plain: "import './app.jsx'",
  overrides: `import { loadOverrides } from 'unplugin-overrides/runtime'
    const link = document.getElementById('overrides')
    Promise.resolve(link && loadOverrides(link.href)).then(() => import(/* webpackMode: 'eager' */ './app.jsx'))`,
  // Shared packages need an asynchronous boundary.
  federation: "import('./app.jsx')",
}

/** @param way A key of `ENTRIES`. */
export const shopApp = (root, way, label = 'Stock') =>
  writeApp(root, {
    ...Object.fromEntries(VIEWS.map((n) => [`src/views/view${n}.jsx`, view(n)])),
    [CARD]: card(label),
    'src/views.js': `${EAGER.map((n) => `import View${n} from './views/view${n}.jsx'`).join('\n')}
      export const views = () => [${EAGER.map((n) => `View${n}`)}]
      export const lazyViews = [${LAZY.map((n) => `() => import('./views/view${n}.jsx')`)}]`,
    'src/app.jsx': `import { createRoot } from 'react-dom/client'
      import { lazyViews, views } from '${way === 'federation' ? 'tenant/views' : './views.js'}'
      globalThis.lazyViews = lazyViews
      createRoot(document.querySelector('main')).render(views().map((View, key) => <View key={key} />))`,
    'src/index.js': ENTRIES[way],
    'index.html': `<!doctype html><html><head><link rel="icon" href="data:,">
      ${way === 'overrides' ? '<link id="overrides" rel="preload" as="script" crossorigin href="/scripts/__OVERRIDES_RELEASE__.js"><meta name="overrides-preload" content="/src/app.jsx">' : ''}
      </head><body><main></main></body></html>`,
  })
