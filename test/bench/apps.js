// The apps that need no loaders. Their views are in src/views.
import { writeApp } from './write-app.js'

const VIEWS = [...Array(30).keys()]
const isLazy = (view) => view % 3 === 2
export const EDITED_VIEW = 'src/views/view0.js'

const viewList = `
  ${VIEWS.filter((view) => !isLazy(view))
    .map((view) => `import View${view} from './views/view${view}.js'`)
    .join('\n')}
  const views = () => [${VIEWS.filter((view) => !isLazy(view)).map((view) => `View${view}`)}]
  globalThis.lazyViews = [${VIEWS.filter(isLazy).map((view) => `() => import('./views/view${view}.js')`)}]`

const DATES = [
  'addDays',
  'addWeeks',
  'addMonths',
  'subDays',
  'subYears',
  'addBusinessDays',
  'setHours',
  'addQuarters',
  'setMonth',
  'subWeeks',
]
const EDGES = [
  'startOfWeek',
  'endOfMonth',
  'startOfYear',
  'endOfQuarter',
  'startOfISOWeek',
  'lastDayOfMonth',
  'endOfDay',
]
const LISTS = [
  'sortBy',
  'uniqBy',
  'orderBy',
  'unionBy',
  'xorBy',
  'takeWhile',
  'reject',
  'dropRightWhile',
  'flatMap',
]
const TEXTS = [
  'startCase',
  'kebabCase',
  'capitalize',
  'snakeCase',
  'truncate',
  'escape',
  'camelCase',
  'upperFirst',
]
const STREAMS = ['map', 'filter', 'takeWhile', 'distinct', 'skipWhile', 'tap']
const SHAPES = ['Sphere', 'Torus', 'Box', 'Cone', 'Icosahedron']

function realView(view) {
  const [date, edge, list, text, stream, shape] = [DATES, EDGES, LISTS, TEXTS, STREAMS, SHAPES].map(
    (names) => names[view % names.length],
  )
  return `import { format, ${date}, ${edge} } from 'date-fns'
import { ${list}, ${text} } from 'lodash-es'
import { useEffect, useMemo, useState } from 'react'
import { jsx, jsxs } from 'react/jsx-runtime'
import { ${stream} as operator } from 'rxjs'
import { Button, Panel } from '../components/index.js'
import { orders, updates } from '../store.js'
${view % 5 === 0 ? `import { ${shape}Geometry } from 'three/src/Three.Core.js'` : ''}

export const PAGE_SIZE = ${10 + view}
export const title = 'Orders, view ${view}'

function Row({ order }) {
  const due = ${edge}(${date}(order.placed, ${view + 1}))
  return jsxs('li', { className: 'row-${view}', children: [${text}(order.name), ' is due ', format(due, 'PP')] })
}

export default function View() {
  const [page, setPage] = useState(0)
  const [latest, setLatest] = useState(null)
  useEffect(() => {
    const subscription = updates.pipe(operator((order) => order)).subscribe(setLatest)
    return () => subscription.unsubscribe()
  }, [])
  const rows = useMemo(() => ${list}(orders, (order) => order).slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE), [page])
  return jsxs(Panel, {
    title,
    children: [
      jsx('ul', { children: rows.map((order) => jsx(Row, { order }, order.name)) }),
      latest && jsx('p', { children: 'Just in: ' + latest.name }),
      ${view % 5 === 0 ? `jsx('small', { children: new ${shape}Geometry().attributes.position.count + ' points' }),` : ''}
      jsx(Button, { onClick: () => setPage(page + 1), children: 'Next page' }),
    ],
  })
}
`
}

/** A React app on date-fns, lodash-es, RxJS and three, whose 30 views import them directly. */
export const realApp = (root) =>
  writeApp(root, {
    ...Object.fromEntries(VIEWS.map((view) => [`src/views/view${view}.js`, realView(view)])),
    'src/components/index.js': "export { Button } from './button.js'\nexport { Panel } from './panel.js'",
    'src/components/button.js':
      "import { jsx } from 'react/jsx-runtime'\nexport const Button = (props) => jsx('button', { type: 'button', ...props })",
    'src/components/panel.js': `import { jsx, jsxs } from 'react/jsx-runtime'
      export const Panel = ({ title, children }) => jsxs('section', { children: [jsx('h2', { children: title }), ...children] })`,
    'src/store.js': `import { parse } from 'date-fns'
      import { cloneDeep, debounce, merge, range } from 'lodash-es'
      import { Subject, debounceTime, retry, shareReplay, switchMap, timer } from 'rxjs'
      export const orders = range(40).map((n) => merge(cloneDeep({ name: 'order number ' + n }), { placed: parse('2024-03-01', 'yyyy-MM-dd', 0) }))
      export const updates = new Subject()
      globalThis.sync = debounce(() => updates.pipe(debounceTime(9), switchMap(() => timer(9)), retry(2), shareReplay(1)))`,
    'src/scene.js': `import { DirectionalLight, Mesh, MeshStandardMaterial, PerspectiveCamera, Scene, WebGLRenderer } from 'three/src/Three.js'
      export const preview = (geometry) =>
        new WebGLRenderer().render(new Scene().add(new Mesh(geometry, new MeshStandardMaterial()), new DirectionalLight()), new PerspectiveCamera())`,
    'src/index.js': `import { flushSync } from 'react-dom'
      import { createRoot } from 'react-dom/client'
      import { jsx } from 'react/jsx-runtime'
      import { preview } from './scene.js'
      ${viewList}
      globalThis.preview = preview
      const root = createRoot(document.body.appendChild(document.createElement('main')))
      flushSync(() => root.render(views().map((View, key) => jsx(View, {}, key))))`,
  })

const SECTION = 250

/**
 * Trees of small modules, each importing up to four more. All but the first tree load lazily, as a large app's pages do.
 * Views import some of the modules, so those are not concatenated.
 */
export function generatedApp(root, size) {
  const count = size - VIEWS.length - 1
  const files = {}
  const path = (n) => `lib/group${n % 50}/m${n}.js`
  const sections = []
  for (let n = 0; n < count; n++) {
    const top = n - (n % SECTION)
    if (n === top && n > 0) sections.push(`() => import('./${path(n)}').then(({ run${n} }) => run${n})`)
    const children = [1, 2, 3, 4]
      .map((offset) => top + (n - top) * 4 + offset)
      .filter((child) => child < Math.min(count, top + SECTION))
    files[`src/${path(n)}`] =
      `${children.map((child) => `import { run${child} } from '../../${path(child)}'`).join('\n')}
      const table${n} = { scale: ${n % 97}, label: 'module ${n}' }
      export function run${n}(input) {
        if (input < 0) throw new RangeError(table${n}.label + ' needs a positive number')
        return [${children.map((child) => `run${child}(input)`)}].reduce((sum, part) => sum + part, input * table${n}.scale)
      }
      export const unused${n} = () => table${n}`
  }
  for (const view of VIEWS) {
    const leaf = SECTION - 1 - view
    files[`src/views/view${view}.js`] = `import { run${leaf} } from '../${path(leaf)}'
      export const PAGE_SIZE = ${10 + view}
      export default function View(input) { return run${leaf}(input) + PAGE_SIZE }`
  }
  files['src/index.js'] =
    `import { run0 } from './${path(0)}'\n${viewList}\nglobalThis.sections = [${sections}]\nglobalThis.app = (input) => views().map((View) => View(run0(input)))`
  return writeApp(root, files)
}

/** 120 lazy views, each of which imports 25 small modules of its own. */
export function lazyViewsApp(root) {
  const files = {}
  const views = [...Array(120).keys()]
  const parts = [...Array(25).keys()]
  for (const view of views) {
    for (const part of parts)
      files[`src/parts/view${view}/part${part}.js`] =
        `export const part${part} = (input) => input * ${part + 2} + ' in part ${part} of view ${view}'`
    files[`src/views/view${view}.js`] =
      `${parts.map((part) => `import { part${part} } from '../parts/view${view}/part${part}.js'`).join('\n')}
      export const PAGE_SIZE = ${10 + view}
      export default function View() { return [${parts.map((part) => `part${part}(PAGE_SIZE)`)}].join() }`
  }
  files['src/index.js'] =
    `globalThis.lazyViews = [${views.map((view) => `() => import('./views/view${view}.js')`)}]`
  return writeApp(root, files)
}
