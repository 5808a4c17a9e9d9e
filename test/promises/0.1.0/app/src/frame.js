import card, { size } from './views/card.js'
import { clicks } from './views/clicks.js'
import { grid } from './views/index.js'
import strings from './views/strings.json'
import tax from './views/tax.cjs'

export const frame = () => ({
  card: card('mug'),
  size,
  grid: grid(),
  clicks,
  title: strings.title,
  empty: strings.empty,
  tax: tax(100),
})
