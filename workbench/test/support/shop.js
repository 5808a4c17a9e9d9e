/** A small app in three releases, each a real production build. */
import { eject } from '../../../dist/compiler.js'
import { rspack } from '../../../test/support/bundlers.js'
import { createPage, plain } from '../../../test/support/page.js'
import { createProject } from '../../../test/support/project.js'

const card = (title, price) => `import { ${price} } from './price.js'

export const title = () => '${title}'

// The lines between keep the two changes apart.

export const footer = () => 'Thanks'

export const cost = () => ${price}(5)
`

export const sources = (title, price) => ({
  'src/index.js': `import { title, footer, cost } from './views/card.js'
globalThis.app = { render: () => [title(), footer(), cost()] }`,
  'src/views/card.js': card(title, price),
  'src/views/price.js': `export const ${price} = (amount) => '$' + amount\n`,
})

export const options = { expose: ['src/views/**'], sources: true }

export const buildShop = (files, bundler = rspack, overrides = {}) =>
  bundler.build(createProject(files), { options: { ...options, ...overrides } })

/** The second changes the card's title. The third also renames what the card imports. */
export const [one, two, three] = await Promise.all([
  buildShop(sources('Card', 'price')),
  buildShop(sources('New card', 'price')),
  buildShop(sources('New card', 'money')),
])

export const CARD = 'src/views/card.js'

export const edit = (files, from, to) => ({ ...files, [CARD]: files[CARD].replace(from, to) })

/** A fork of the card with another footer. */
export const fork = (footer, { manifest } = one) =>
  edit(eject('src/views/card', { manifest }).files, 'Thanks', footer)

/** What a page of that build shows once it has loaded a script. */
export async function render(build, script) {
  const page = createPage()
  page.run(script)
  await page.load(build)
  if (page.consoleErrors.length) throw page.consoleErrors[0]
  return plain(page.app.render())
}
