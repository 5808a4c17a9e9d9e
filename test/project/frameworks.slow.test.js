import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { serveFolder, useChromium } from '../support/site.js'
import { markupOf, openApp, pageWith, styleOf } from './support.js'

const { visit } = useChromium()

function useApp(bundler, files) {
  const app = {}
  beforeAll(async () => Object.assign(app, await openApp(bundler, files)))
  afterAll(() => app.project.close())
  app.show = async (folder) => {
    const { path, ...result } = await pageWith(app, folder)
    return { page: await visit((await serveFolder(join(app.root, 'dist'))) + path), ...result }
  }
  app.expectSameWhenForked = async () => {
    const stock = await markupOf((await app.show()).page)
    expect(await markupOf((await app.show(app.forks())).page)).toBe(stock)
    return stock
  }
  return app
}

const vite = (imports, plugins, options = '') => `
import overrides from 'unplugin-overrides/vite'
${imports}
export default {
  base: './',
  build: { modulePreload: false, rollupOptions: { input: 'src/main.js', output: { entryFileNames: 'main.js', assetFileNames: '[name][extname]' } } },
  plugins: [${plugins}, overrides({ expose: 'src/views/**', sources: true, ignoreCopies: true, ${options} })],
}`

const webpackLike = (bundler, imports, rules, plugins = '', options = '') => `
import overrides from 'unplugin-overrides/${bundler}'
${imports}
export default {
  mode: 'production',
  entry: './src/main.js',
  performance: false,
  optimization: { minimize: false },
  module: { rules: [${rules}] },
  plugins: [${plugins} overrides({ expose: 'src/views/**', sources: true, ignoreCopies: true, ${options} })],
}`

const VUE_CARD = `<script setup>
const count = ref(1)
</script>
<template><p class="card" @click="count++">Card {{ count }}</p></template>
<style scoped lang="scss">
$ink: rgb(0, 0, 255);
.card { color: $ink }
</style>
`
const VUE_APP = {
  'src/main.js': `import { createApp, h } from 'vue'
import Card from './views/Card.vue'
createApp({ render: () => [h(Card), h('p', { class: 'card', id: 'other' }, 'Other')] }).mount('#root')
globalThis.app = true`,
  'src/views/Card.vue': VUE_CARD,
}
const AUTO_IMPORT = "AutoImport({ imports: ['vue'], dts: 'auto-imports.d.ts' })"

describe.each([
  [
    'vite',
    vite(
      "import vue from '@vitejs/plugin-vue'\nimport AutoImport from 'unplugin-auto-import/vite'",
      `vue(), ${AUTO_IMPORT}`,
      "shared: ['vue']",
    ),
  ],
  [
    'webpack',
    webpackLike(
      'webpack',
      "import { VueLoaderPlugin } from 'vue-loader'\nimport AutoImport from 'unplugin-auto-import/webpack'",
      `{ test: /\\.vue$/, loader: 'vue-loader' }, { test: /\\.s?css$/, use: ['style-loader', 'css-loader', 'sass-loader'] }`,
      `new VueLoaderPlugin(), ${AUTO_IMPORT},`,
      "shared: ['vue']",
    ),
  ],
])('Vue with auto-imports on %s', (bundler, config) => {
  const app = useApp(bundler, { ...VUE_APP, [`${bundler}.config.js`]: config })

  it('forks unchanged', async () => {
    expect(await app.expectSameWhenForked()).toContain('Card 1')
  })

  it('shows an edit, a new auto-import, a new component and a scoped style', async () => {
    const { page } = await app.show({
      'src/views/Card.vue': VUE_CARD.replace(
        'ref(1)',
        "ref(1)\nconst twice = computed(() => count.value * 2)\nimport Badge from './Badge.vue'",
      )
        .replace('Card {{ count }}', 'Acme {{ twice }}<Badge />')
        .replace('0, 0, 255', '255, 0, 0'),
      'src/views/Badge.vue': '<template><b>!</b></template><style scoped>b { color: rgb(0, 128, 0) }</style>',
    })
    await page.click('.card')
    expect(await page.textContent('.card')).toBe('Acme 4!')
    expect(await styleOf(page, '.card', 'color')).toBe('rgb(255, 0, 0)')
    expect(await styleOf(page, 'b', 'color')).toBe('rgb(0, 128, 0)')
    expect(await styleOf(page, '#other', 'color')).toBe('rgb(0, 0, 0)')
  })

  it('names the file that has a broken template', async () => {
    const said = await app.said({ 'src/views/Card.vue': '<template>\n<p v-if>x</p></template>' })
    expect(said).toEqual([expect.stringMatching(/^src\/views\/Card\.vue:.*v-if.* is missing expression/s)])
  })
})

describe('Svelte on Vite', () => {
  const CARD = `<script>let { name } = $props()</script>\n<p>Hi {name}</p>\n<style>p { color: rgb(0, 0, 255) }</style>`
  const app = useApp('vite', {
    'vite.config.js': vite(
      "import { svelte } from '@sveltejs/vite-plugin-svelte'",
      'svelte()',
      "shared: ['svelte/internal/client']",
    ),
    'src/main.js': `import { mount } from 'svelte'
import Card from './views/Card.svelte'
mount(Card, { target: document.querySelector('#root'), props: { name: 'pot' } })
globalThis.app = true`,
    'src/views/Card.svelte': CARD,
  })

  it('forks unchanged', async () => {
    expect(await app.expectSameWhenForked()).toContain('Hi pot')
  })

  it('shows an edit and a scoped style', async () => {
    const { page } = await app.show({
      'src/views/Card.svelte': CARD.replace('Hi {name}', '{#if name}Acme {name}{/if}').replace(
        '0, 0, 255',
        '255, 0, 0',
      ),
    })
    expect(await page.textContent('p')).toBe('Acme pot')
    expect(await styleOf(page, 'p', 'color')).toBe('rgb(255, 0, 0)')
  })
})

const REACT_CARD = `import Star from './star.svg'
import styles from './card.module.css'
class Price { cents!: number; constructor() { this.cents ??= 8 } }
class Sale extends Price { cents!: number }
export const Card = () => <p className={styles.title}><Star /> {new Sale().cents} {shout('a')}</p>
`
const SWC = `{ jsc: { parser: { syntax: 'typescript', tsx: true }, target: 'es2022',
  transform: { useDefineForClassFields: false, react: { runtime: 'automatic' } } } }`
const PICTURE = `data:image/png;base64,${Buffer.concat([
  Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
    'base64',
  ),
  Buffer.alloc(6000),
]).toString('base64')}`

describe.each([
  ['webpack', "import bundler from 'webpack'", 'swc-loader'],
  ['rspack', "import { rspack as bundler } from '@rspack/core'", 'builtin:swc-loader'],
])('React with SWC, SVG components, CSS modules and ProvidePlugin on %s', (bundler, imports, swc) => {
  const app = useApp(bundler, {
    [`${bundler}.config.js`]: webpackLike(
      bundler,
      imports,
      `{ test: /\\.tsx$/, loader: '${swc}', options: ${SWC} },
       { test: /\\.svg$/, issuer: /\\.tsx$/, loader: '@svgr/webpack', options: { svgo: false } },
       { test: /\\.css$/, type: 'javascript/auto', use: ['style-loader', { loader: 'css-loader', options: { modules: { auto: true, namedExport: false } } }] }`,
      "new bundler.ProvidePlugin({ shout: [import.meta.dirname + '/src/words.js', 'shout'], hum: [import.meta.dirname + '/src/words.js', 'hum'] }),",
    ),
    'src/main.js': `import { createElement } from 'react'
import { flushSync } from 'react-dom'
import { createRoot } from 'react-dom/client'
import { Card } from './views/card.tsx'
flushSync(() => createRoot(document.querySelector('#root')).render(createElement(Card)))
globalThis.app = true`,
    'src/words.js': "export const shout = (text) => text + '!'\nexport const hum = () => 'hm'",
    'src/views/card.tsx': REACT_CARD,
    'src/views/star.svg': '<svg xmlns="http://www.w3.org/2000/svg" id="star"/>',
    'src/views/card.module.css': ".title { composes: bold from '../type.module.css'; color: rgb(0, 0, 255) }",
    'src/type.module.css': '.bold { font-weight: 700 }\n.slanted { font-style: italic }',
  })

  it('forks unchanged', async () => {
    expect(await app.expectSameWhenForked()).toMatch(/id="star".* 8 a!/)
  })

  it('takes a new SVG component, a hook, a provided name and composed classes', async () => {
    const { page, assets } = await app.show({
      'src/views/card.tsx':
        `import { useId } from 'react'\nimport Heart from './heart.svg'\n${REACT_CARD}`.replace(
          '<Star />',
          '<Heart /><b className={styles.sale} id={useId()}>{hum()}</b>',
        ),
      'src/views/heart.svg': '<svg xmlns="http://www.w3.org/2000/svg" id="heart"/>',
      'src/views/card.module.css': `.title { composes: slanted from '../type.module.css'; background: url(./paper.png) }
.sale { composes: title; margin-left: 7px }`,
      'src/views/paper.png': PICTURE,
    })
    expect(await markupOf(page)).toMatch(/id="heart".*>hm<\/b> 8 a!/)
    expect(await styleOf(page, 'p', 'font-style')).toBe('italic')
    expect(await styleOf(page, 'p', 'font-weight')).toBe('700')
    expect(await styleOf(page, 'b', 'margin-left')).toBe('7px')
    expect(assets).toHaveLength(1)
    expect(await styleOf(page, 'b', 'background-image')).toContain(assets[0].name)
  })
})

const UTILITY_APP = (entry) => ({
  'src/main.js': `import '${entry}'
import { card } from './views/card.js'
document.querySelector('#root').innerHTML = card() + '<hr class="p-2 md:p-8">'
globalThis.app = true`,
  'src/views/card.js': `export const card = () => '<p class="p-2">Hi</p>'`,
})
const TAILWIND_4 = {
  ...UTILITY_APP('./app.css'),
  'src/app.css': "@import 'tailwindcss' source(none);\n@source './main.js';\n@source './views/card.js';",
}
const withPostcss = webpackLike(
  'webpack',
  '',
  `{ test: /\\.css$/, use: ['style-loader', 'css-loader', 'postcss-loader'] }`,
)

describe.each([
  [
    'Tailwind 4 on Vite',
    'vite',
    { ...TAILWIND_4, 'vite.config.js': vite("import tailwind from '@tailwindcss/vite'", 'tailwind()') },
  ],
  [
    'Tailwind 4 through PostCSS on webpack',
    'webpack',
    {
      ...TAILWIND_4,
      'webpack.config.js': withPostcss,
      'postcss.config.cjs': "module.exports = { plugins: [require('@tailwindcss/postcss')] }",
    },
  ],
  [
    'Tailwind 3 on webpack',
    'webpack',
    {
      ...UTILITY_APP('./app.css'),
      'src/app.css': '@tailwind base;\n@tailwind utilities;',
      'webpack.config.js': withPostcss,
      'postcss.config.cjs':
        "module.exports = { plugins: [require('tailwindcss-3')({ content: ['./src/**/*.js'] })] }",
    },
  ],
  [
    'UnoCSS on Vite',
    'vite',
    {
      ...UTILITY_APP('virtual:uno.css'),
      'vite.config.js': vite(
        "import uno from '@unocss/vite'\nimport mini from '@unocss/preset-mini'",
        'uno({ configFile: false, presets: [mini()], content: { pipeline: { include: [/src.*\\.js$/] } } })',
      ),
    },
  ],
])('%s', (name, bundler, files) => {
  const app = useApp(bundler, files)

  it('adds no rule for an unchanged fork', async () => {
    expect((await pageWith(app, app.forks())).styles).toEqual([])
  })

  it("styles new classes, each in its place in the app's cascade", async () => {
    const { page } = await app.show({
      'src/views/card.js': `import { extra } from './extra.js'
export const card = () => '<p class="p-11">a</p><p class="p-11 md:p-8" id="both">b</p>' + extra`,
      'src/views/extra.js': `export const extra = '<b class="text-rose-500">c</b>'`,
    })
    expect(await styleOf(page, 'p', 'padding-top')).toBe('44px')
    expect(await styleOf(page, '#both', 'padding-top')).toBe('32px')
    expect(await styleOf(page, 'hr', 'padding-top')).toBe('32px')
    expect(await styleOf(page, 'b', 'color')).not.toBe(await styleOf(page, 'p', 'color'))
    await page.setViewportSize({ width: 400, height: 600 })
    expect(await styleOf(page, '#both', 'padding-top')).toBe('44px')
  })

  it("gives one folder none of another's classes", async () => {
    const { script } = await app.compile({
      'src/views/card.js': `export const card = () => '<p class="m-7">a</p>'`,
    })
    expect(script).toContain('.m-7')
    expect(script).not.toMatch(/p-11|rose/)
  })

  it.runIf(name.startsWith('Tailwind'))('expands @apply', async () => {
    const { page } = await app.show({ 'theme.css': 'hr { @apply m-11; }' })
    expect(await styleOf(page, 'hr', 'margin-top')).toBe('44px')
  })
})
