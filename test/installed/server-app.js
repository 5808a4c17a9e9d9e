// A React app with a server, for Vite and for webpack, and a Vue app for Vite.
const card = `import { useId, useState } from 'react'
import { visits } from '../visits.js'
import styles from './card.module.css'

export default function Card({ user }) {
  const [count, setCount] = useState(0)
  const id = useId()
  visits.add('stock')
  const add = (event) => setCount(event.target.id === id ? count + 1 : -1)
  return <div id="card" className={styles.card}><p>{'stock ' + user}</p><button id={id} onClick={add}>{count}</button></div>
}`

const OPTIONS = `{ expose: 'src/views/**', framework: 'react' }`

export const files = {
  'src/visits.js': 'export const visits = new Set()',
  'src/views/card.jsx': card,
  'src/views/card.module.css': '.card { color: rgb(0, 0, 255) }',
  'src/views/offer.jsx': 'export default function Offer() { return <i>stock offer</i> }',
  'src/app.jsx': `import { lazy, memo, Suspense, use } from 'react'
import Card from './views/card.jsx'

const Copied = memo(Card)
const Offer = lazy(() => import('./views/offer.jsx'))
const Late = ({ wait }) => (wait && use(wait), <Offer />)

export const App = ({ user, wait }) => <main><Copied user={user} /><Suspense><Late wait={wait} /></Suspense></main>`,
  'src/client.jsx': `import { hydrateRoot } from 'react-dom/client'
import { App } from './app.jsx'
hydrateRoot(document.getElementById('app'), <App user="ann" />)`,
  'src/server.jsx': `import { renderToPipeableStream, renderToString } from 'react-dom/server'
import { App } from './app.jsx'
import { visits } from './visits.js'

export async function render({ user, delay = 0, as }) {
  const wait = new Promise((resolve) => setTimeout(resolve, delay))
  if (as === 'fault') throw new Error('The app is at fault')
  if (as === 'text') return wait.then(() => renderToString(<App user={user} />) + [...visits])
  const body = renderToPipeableStream(<App user={user} wait={wait} />, { onError() {} })
  return as === 'response' ? { status: 200, body } : body
}`,

  'vite.config.js': `import overrides from 'unplugin-overrides/vite'
export default {
  plugins: [overrides(${OPTIONS})],
  build: { cssCodeSplit: false, rolldownOptions: { input: 'src/client.jsx', output: { entryFileNames: '[name].js', assetFileNames: 'client[extname]' } } },
}`,
  'webpack.js': `import MiniCssExtractPlugin from 'mini-css-extract-plugin'
import overrides from 'unplugin-overrides/webpack'
import webpack from 'webpack'

const config = (name, rest) => ({
  mode: 'production',
  entry: { [name]: './src/' + name + '.jsx' },
  optimization: { minimize: false },
  module: {
    rules: [
      { test: /\\.jsx$/, loader: 'esbuild-loader', options: { jsx: 'automatic', target: 'es2022' } },
      { test: /\\.css$/, use: [MiniCssExtractPlugin.loader, { loader: 'css-loader', options: { modules: { namedExport: false } } }] },
    ],
  },
  plugins: [new MiniCssExtractPlugin(), overrides(${OPTIONS})],
  ...rest,
  output: { path: process.cwd() + '/webpack/' + name, ...rest.output },
})
const server = {
  target: 'node',
  externals: /^react/,
  output: { filename: '[name].cjs', library: { type: 'commonjs2' } },
}
webpack([config('client', { output: { publicPath: '/' } }), config('server', server)], (error, stats) => {
  console.log(error ?? stats.toString('errors-warnings'))
  process.exitCode = error || stats.hasErrors() ? 1 : 0
})`,

  'vue/views/Card.vue': `<script setup>
import { ref } from 'vue'
const count = ref(0)
</script>
<template><div id="card"><p>stock ann</p><button @click="count++">{{ count }}</button></div></template>
<style scoped>div { color: rgb(0, 0, 255) }</style>`,
  'vue/client.js': `import { createSSRApp } from 'vue'
import Card from './views/Card.vue'
createSSRApp(Card).mount('#app')`,
  'vue/server.js': `import { createSSRApp } from 'vue'
import { renderToWebStream } from 'vue/server-renderer'
import Card from './views/Card.vue'
export const render = () => renderToWebStream(createSSRApp(Card))`,
  'vue.js': `import vue from '@vitejs/plugin-vue'
import overrides from 'unplugin-overrides/vite'
export default {
  plugins: [vue(), overrides({ expose: 'vue/views/**', framework: 'vue' })],
  build: { cssCodeSplit: false, rolldownOptions: { input: 'vue/client.js', output: { entryFileNames: '[name].js', assetFileNames: 'client[extname]' } } },
}`,

  // Tenants t1 to t12 each hold 48 MB, and two may be alive.
  'memory.js': `import { readFileSync } from 'node:fs'
import { createRenderer } from 'unplugin-overrides/server'

const renderer = createRenderer({ entry: 'vite/server/server.js', maxTenants: 2 })
const script = readFileSync('scripts/heavy.js', 'utf8')
const render = (name) => renderer.render({ name, script, url: '/t.js' }, { as: 'text', delay: 20 })
let alive = 0, mostAlive = 0
process.on('worker', (worker) => {
  mostAlive = Math.max(mostAlive, ++alive)
  worker.on('exit', () => alive--)
})
await render('t1')
await render('t2')
const before = process.memoryUsage.rss()
const pages = await Promise.all(Array.from({ length: 10 }, (_, at) => render('t' + (at + 3))))
const grown = (process.memoryUsage.rss() - before) / 2 ** 20
console.log(JSON.stringify({ mostAlive, grown, overridden: pages.filter(({ output }) => output.includes('heavy')).length }))`,
}

/** A fork of the card that says this name. */
export const forkOfCard = (name, more = '') => `${card.replaceAll('stock', name)}\n${more}`
