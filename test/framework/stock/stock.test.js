// A seeded mix of patterns must give the same page with no plugin, with no override, and with every module forked unchanged.
import fc from 'fast-check'
import { minify } from 'terser'
import { describe, expect, it } from 'vitest'
import { minifyScript, previewScript } from '../../../dist/compiler.js'
import { ejectAll } from '../../compiler/support.js'
import { rspack } from '../../support/bundlers.js'
import { createProject, writeFiles } from '../../support/project.js'
import { vite } from '../../support/rollup-likes.js'
import { useChromium } from '../../support/site.js'
import { buildWithJsx, scriptFor } from '../support.js'
import { REACT_PATTERNS, reactEntry } from './react-patterns.js'
import { VUE_PATTERNS, vueEntry } from './vue-patterns.js'

const SEED = Number(process.env.STOCK_SEED ?? 20261224)
const chromium = useChromium()

/** Every pattern twice, used once by an exposed module and once by an unexposed one. The seed orders them, and adds barrels. */
function mixOf(patterns, entry) {
  const all = Object.keys(patterns).flatMap((name) => [
    [name, 'views'],
    [name, 'other'],
  ])
  const mixes = fc.tuple(fc.shuffledSubarray(all, { minLength: all.length }), fc.infiniteStream(fc.boolean()))
  const [[order, coins]] = fc.sample(mixes, { seed: SEED, numRuns: 1 })
  const files = {}
  const imports = order.map(([name, folder], at) => {
    const { lib, use } = patterns[name]
    const path = `../views/${name}${at}.jsx`
    const viaBarrel = coins.next().value
    files[`src/views/${name}${at}.jsx`] = lib
    if (viaBarrel)
      files[`src/barrels/${at}.js`] =
        `export ${lib.includes('export default') ? '{ default }' : '*'} from '${path}'`
    files[`src/${folder}/use${at}.jsx`] = use.replace('LIB', `'${viaBarrel ? `../barrels/${at}.js` : path}'`)
    return `import { Use as Use${at} } from './${folder}/use${at}.jsx'`
  })
  return {
    ...files,
    'src/index.jsx': entry(
      imports.join('\n'),
      order.map((_, at) => `Use${at}`),
    ),
  }
}

/** Runs in the page. Generated class names count only by what they do. */
async function clickAndLook() {
  const rest = () => new Promise((resolve) => setTimeout(resolve, 20))
  for (let round = 0; round < 2; round++) {
    await rest()
    for (const button of document.querySelectorAll('button')) button.click()
  }
  await rest()
  const root = document.getElementById('root')
  const describeNode = (element) => {
    const { color, marginLeft, paddingLeft } = getComputedStyle(element)
    const attributes = element
      .getAttributeNames()
      .flatMap((name) => (name === 'class' ? [] : `${name}=${element.getAttribute(name)}`))
    return [element.tagName, attributes, element.textContent, color, marginLeft, paddingLeft].join(' ')
  }
  return {
    text: root.textContent,
    dom: [...document.querySelectorAll('#root *')].map(describeNode),
    events,
    hooks,
    errors,
  }
}

const WATCH = `var events = [], hooks = [], errors = []; console.error = (error) => errors.push(String(error));`

async function look(build, script = '', late = '') {
  writeFiles(build.folder, { 'first.js': WATCH + script, 'late.js': late })
  const page = await chromium.open(build, {
    head: '<script src="first.js"></script>',
    type: build.format ? 'module' : 'text/javascript',
  })
  if (late) await page.addScriptTag({ url: 'late.js' })
  return page.evaluate(clickAndLook)
}

describe.each([
  ['react', mixOf(REACT_PATTERNS, reactEntry)],
  ['vue', mixOf(VUE_PATTERNS, vueEntry)],
])('%s', (framework, files) => {
  it.each([rspack, vite])('is the same app three ways, in both modes, on $name', async (bundler) => {
    const root = createProject(files)
    const stock = await look(await buildWithJsx(bundler, root, { options: false }))
    expect(stock.errors).toEqual([])
    expect(stock.events.length).toBeGreaterThan(5)

    for (const live of [true, 'preview']) {
      const options = { expose: 'src/views/**', framework, live, sources: true, ignoreCopies: true }
      const build = await buildWithJsx(bundler, root, { options })
      const script = await scriptFor(build, ejectAll(build.manifest))
      const { script: forks } = await minifyScript({ script }, minify)
      expect.soft(await look(build), `no override, live: ${live}`).toEqual(stock)
      expect.soft(await look(build, forks), `forked, live: ${live}`).toEqual(stock)
      const layer = previewScript(build.manifest)
      if (layer) expect.soft(await look(build, layer), 'previewed').toEqual(stock)
      // A swap calls refs and hooks again, and unexposed modules keep the styles that they have folded in.
      const { text, errors } = await look(build, layer, forks)
      expect.soft({ text, errors }, `forked late, live: ${live}`).toEqual({ text: stock.text, errors: [] })
    }
  })
})
