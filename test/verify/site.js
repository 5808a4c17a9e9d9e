/** Two releases of a small React app, and tenants of the first. */
import { join } from 'node:path'
import { build } from 'vite'
import { eject, parseManifest } from '../../dist/compiler.js'
import overrides from '../../dist/vite.js'
import { readManifest } from '../support/bundlers.js'
import { createProject } from '../support/project.js'

const FIRST = {
  'index.html':
    '<!doctype html><title>Shop</title><div id="root"></div><script type="module" src="/src/index.jsx"></script>',
  'src/index.jsx': `import { lazy, Suspense, useEffect, useState } from 'react'
import { createRoot } from 'react-dom/client'
import './theme.css'
import { Card } from './views/card'
import { Menu } from './views/menu'
import { Dialog } from './views/dialog'
import { Footer } from './views/footer'
import { label } from './views/label'

const Account = lazy(() => import('./views/account'))

function Clock() {
  const [now, setNow] = useState(Date.now())
  useEffect(() => void setInterval(() => setNow(Date.now()), 700), [])
  return <time id={crypto.randomUUID()} data-draw={Math.random()}>{now}</time>
}

function App() {
  const [isOpen, setOpen] = useState(false)
  if (location.pathname === '/account') return <Suspense><Account /></Suspense>
  return (
    <main>
      <h1 className="headline">{label('Welcome')}</h1>
      <Menu />
      <Card title="Teapot" />
      <Card title="Cup" />
      <button className="login" onClick={() => setOpen(true)}>Log in</button>
      {isOpen && <Dialog />}
      <Footer />
      <Clock />
    </main>
  )
}

createRoot(document.getElementById('root')).render(<App />)
`,
  'src/theme.css': `:root { --primary: 220 80% 30%; --gap: 8px; }
body { font-family: sans-serif; }
.login { background: hsl(var(--primary)); color: white; border: 0; padding: var(--gap); }
.headline { color: #222; }
`,
  'src/views/label.js': 'export const label = (text) => text\n',
  'src/views/card.jsx':
    "import styles from './card.module.css'\n\nexport const Card = (props) => <h2 className={styles.name}>{Object.values(props)[0]}</h2>\n",
  'src/views/card.module.css': '.name { color: #444; }\n',
  'src/views/menu.jsx': `export const Menu = () => (
  <nav>
    <a href="/">Home</a>
    <a href="/orders">Orders</a>
    <a href="/help">Help</a>
  </nav>
)
`,
  'src/views/dialog.jsx': 'export const Dialog = () => <p role="dialog">Who are you?</p>\n',
  'src/views/footer.jsx': 'export const Footer = () => <footer>Made by the shop</footer>\n',
  'src/views/account.jsx': 'export default () => <h1>Your account</h1>\n',
}

/** Of these changes, only the move and the menu's can be read from the exposed source. */
const SECOND = {
  ...FIRST,
  'src/index.jsx': FIRST['src/index.jsx']
    .replace('Welcome', 'Welcome back')
    .replaceAll(' title=', ' heading=')
    .replace('<Menu />', '<Menu />\n      <p>Now with free delivery</p>')
    .replace('./views/menu', './views/layout/menu')
    .replace('<Footer />', '{window.isLegacy ? <Footer /> : <footer>Made by the shop</footer>}')
    .replace('className="headline"', 'className="hero"'),
  'src/theme.css': FIRST['src/theme.css']
    .replace('220 80% 30%', 'oklch(0.4 0.15 260)')
    .replace('hsl(var(--primary))', 'var(--primary)')
    .replace('sans-serif', 'serif'),
  'src/views/menu.jsx': undefined,
  'src/views/layout/menu.jsx': FIRST['src/views/menu.jsx'].replace(
    '<a href="/">',
    '<a href="/new">New</a>\n    <a href="/">',
  ),
}

async function release(files, options) {
  const root = createProject(JSON.parse(JSON.stringify(files)))
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [
      overrides({ context: root, expose: 'src/views/**', sources: true, framework: 'react', ...options }),
    ],
  })
  const site = join(root, 'dist')
  return { root, site, manifest: parseManifest(readManifest(site, join(root, '.overrides'))) }
}

/** The second has `defaults: 2`, so both kinds of runtime are met. */
export const buildReleases = async () => [await release(FIRST), await release(SECOND, { defaults: 2 })]

export function tenantsOf(manifest) {
  const fork = (module, from, to) => {
    const { file, files } = eject(`src/views/${module}`, { manifest })
    return { ...files, [file]: files[file].replace(from, to) }
  }
  return {
    carried: {
      ...fork('menu', /Orders(.*\n).*Help.*\n/, 'Purchases$1'),
      'src/views/label.js': 'export const label = (text) => `Acme: ${text}`',
      'src/views/card.module.css': '.name { color: teal; }\n.name:hover::after { content: "!"; }',
      'theme.css': ':root { --gap: 20px; }',
    },
    variable: { 'theme.css': ':root { --primary: 0 0% 0%; }' },
    selector: { 'theme.css': 'main {\n  .headline { color: crimson; }\n}' },
    prop: {
      'src/views/card.jsx':
        "import { Card as Original } from './card'\nexport const Card = (props) => <Original title={`Acme ${props.title}`} />",
    },
    bypassed: fork('footer', 'the shop', '<img src=x onerror=alert(1)> Acme'.replace(/.*/, "{'$&'}")),
    conflicting: fork('menu', '<a href="/">', '<a href="/mine">Mine</a>\n    <a href="/">'),
    dialog: fork('dialog', 'Who are you?', 'Name, please'),
    account: fork('account', 'Your', 'My'),
    throwing: fork('footer', 'the shop', '{missing.name}'),
    blank: { 'src/views/label.js': "export const label = () => {\n  throw new Error('No label')\n}" },
    hanging: { 'src/views/label.js': 'export const label = () => {\n  for (;;);\n}' },
    uncompiled: { 'src/views/label.js': "export { label } from './nowhere'" },
  }
}
