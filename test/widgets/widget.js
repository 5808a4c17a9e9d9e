import { createProject } from '../support/project.js'

/** Each copy of it adds itself to `copies`. Its tag can ask it to mount at once, or to load a script first. */
const FILES = {
  'src/index.js': `import { loadOverrides, overrides } from 'unplugin-overrides/runtime'
    import { card } from './views/card.js'
    import { CSS } from './views/card.module.css'
    const errors = []
    overrides.on('error', (error) => errors.push(error.message))

    function mount(page = document) {
      const root = page.body.appendChild(page.createElement('div')).attachShadow({ mode: 'closed' })
      const sheet = new page.defaultView.CSSStyleSheet()
      sheet.replaceSync(CSS)
      root.adoptedStyleSheets = [sheet]
      const render = () => (root.innerHTML = card())
      overrides.on('change', render)
      render()
      const style = (name) => page.defaultView.getComputedStyle(root.firstChild).getPropertyValue(name)
      const undo = overrides.styleRoot(root)
      return { root, undo, style, shows: () => root.textContent + ' ' + style('color') }
    }

    const { script, manual } = document.currentScript.dataset
    const copy = { overrides, loadOverrides, mount, errors }
    ;(globalThis.copies ??= []).push(copy)
    if (script) copy.ready = loadOverrides(script, { timeout: 60000 }).then(() => (copy.view = mount()))
    else if (!manual) copy.view = mount()`,
  'src/views/card.js': `import styles from './card.module.css'
    export const card = () => '<p class="card ' + styles.title + '">stock</p>'`,
  'src/views/card.module.css': `export default { title: 'title_x' }
    export const CSS = '.title_x { margin-top: 1px; padding-top: 1px } .card { padding-top: 2px }'`,
}

/** One classic script. Its stylesheet is written as the module that a CSS loader would make of it. */
export function buildWidget(bundler) {
  const settings = bundler.hasRegistry
    ? {
        config: {
          experiments: { css: false },
          module: { rules: [{ test: /\.css$/, type: 'javascript/auto' }] },
        },
      }
    : { format: 'iife' }
  return bundler.build(createProject(FILES), { options: { expose: 'src/views/*.js' }, ...settings })
}

/** A tenant's folder, which changes the card's text and colour. */
export const tenant = (text, colour) => ({
  'src/views/card.js': `import styles from './card.module.css'
    export const card = () => '<p class="card ' + styles.title + '">${text}</p>'`,
  'theme.css': `.card { color: ${colour} }`,
})

export const [BLACK, RED, BLUE] = ['rgb(0, 0, 0)', 'rgb(255, 0, 0)', 'rgb(0, 0, 255)']

export const FONTS = `
  @font-face { font-family: Brand; src: url(/brand.woff2) }
  @media all { @layer fonts { @font-face { font-family: Inner; src: url(/inner.woff2) } .card { top: 1px } } }
  @media print { @font-face { font-family: Printed; src: url(/printed.woff2) } }
  @property --gap { syntax: '<length>'; inherits: false; initial-value: 7px }
  :root { --brand: ${RED} }
  :root.dark .card { left: 3px }
  .card { font-family: Brand; color: var(--brand); margin-left: var(--gap) }`
