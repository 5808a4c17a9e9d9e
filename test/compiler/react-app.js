import { join } from 'node:path'
import MiniCssExtractPlugin from 'mini-css-extract-plugin'
import { createProject } from '../support/project.js'

/** An app that uses what real ones do: React, TSX, an alias, constants, CSS, CSS modules, assets, lazy chunks. */
const files = {
  'src/index.js': `
    import { createElement } from 'react'
    import { flushSync } from 'react-dom'
    import { createRoot } from 'react-dom/client'
    import { loadOverrides, overrides } from 'unplugin-overrides/runtime'
    import './base.css'
    import Page from './views/page.tsx'

    const errors = []
    overrides.on('error', (error) => errors.push(error.message))
    const root = createRoot(document.getElementById('root'))
    const render = () => flushSync(() => root.render(createElement(Page)))
    const start = () => {
      overrides.on('change', render)
      render()
    }
    globalThis.app = { overrides, loadOverrides, errors, start }
    if (!location.search.includes('manual')) start()
  `,
  'src/base.css': 'h1 { color: rgb(1, 1, 1) }',
  'src/lib/money.ts': `export const money = (cents: number): string => '€' + cents / 100`,
  'src/lib/types.ts': 'export interface Product { name: string; cents: number }',
  'src/assets/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
  'src/assets/photo.png': Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
    'base64',
  ),
  'src/views/card.module.css': '.card { color: rgb(2, 2, 2) } .on-sale { font-weight: 700 }',
  'src/views/labels.json': '{ "buy": "Buy", "sizes": [1, 2] }',
  'src/views/details.css': 'h1 { color: rgb(3, 3, 3) }',
  'src/views/details.tsx': `
    import './details.css'
    import { addDays } from 'date-fns'
    export default () => <p id="details">until {addDays(new Date(2030, 0, 1), 2).getDate()}</p>
  `,
  'src/views/card.tsx': `
    import { format } from 'date-fns'
    import { money } from '@/lib/money'
    import { Product } from '../lib/types'
    import logo from '../assets/logo.svg'
    import styles from './card.module.css'
    import labels from './labels.json'

    enum Size { Small = 1, Large }
    const photo = new URL('../assets/photo.png', import.meta.url)
    if (process.env.NODE_ENV !== 'production') require('./only-in-development')

    export default function Card({ name, cents }: Product) {
      return (
        <article className={styles.card} data-size={Size.Large} data-mode={process.env.NODE_ENV}>
          {name} &amp; {money(cents)} {labels.buy} {format(new Date(2030, 0, 1), 'yyyy')} {__SHOP__.region}
          <img src={logo} /><img src={photo.pathname} />
        </article>
      )
    }
  `,
  'src/views/page.tsx': `
    import { useState, type ReactNode } from 'react'
    import Card from './card'

    export default function Page() {
      const [details, setDetails] = useState<ReactNode>(null)
      const open = () => import('./details').then(({ default: Details }) => setDetails(<Details />))
      return <><h1>Shop</h1><Card name="Tea" cents={250} /><button onClick={open}>More</button>{details}</>
    }
  `,
}

const swc = {
  jsc: {
    parser: { syntax: 'typescript', tsx: true },
    target: 'es2022',
    transform: { react: { runtime: 'automatic' } },
  },
}

export function buildReactApp(bundler) {
  const root = createProject(files)
  const config = ({ DefinePlugin, CssExtractRspackPlugin }) => {
    const Extract = CssExtractRspackPlugin ?? MiniCssExtractPlugin
    const css = {
      loader: 'css-loader',
      options: { modules: { auto: true, namedExport: false, exportLocalsConvention: 'camel-case-only' } },
    }
    return {
      output: { publicPath: '/' },
      // Minifying React takes most of webpack's time, and renames nothing that an override sees.
      optimization: { minimize: !!CssExtractRspackPlugin },
      resolve: { extensions: ['.tsx', '.ts', '.js'], alias: { '@': join(root, 'src') } },
      module: {
        rules: [
          {
            test: /\.tsx?$/,
            loader: CssExtractRspackPlugin ? 'builtin:swc-loader' : 'swc-loader',
            options: swc,
          },
          { test: /\.css$/, type: 'javascript/auto', use: [Extract.loader, css] },
          { test: /\.(?:svg|png)$/, type: 'asset/resource' },
        ],
      },
      plugins: [new Extract(), new DefinePlugin({ __SHOP__: { region: '"eu"' } })],
    }
  }
  return bundler.build(root, { options: { expose: 'src/views/**', sources: true }, config })
}
