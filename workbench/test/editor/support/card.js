import { eject } from 'unplugin-overrides/compiler'

export const CARD = 'src/views/card.tsx'

/** The source of a build's product card, and versions of it that say something after the product's name. */
export function cardsOf({ manifest }) {
  const card = manifest.modules['src/views/card'].source
  const cardSaying = (text) => card.replace('{product.name}</h3>', `{product.name} ${text}</h3>`)
  const forkSaying = (text) => ({ ...eject(CARD, { manifest }).files, [CARD]: cardSaying(text) })
  return { card, cardSaying, forkSaying }
}
