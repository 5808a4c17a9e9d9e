import { format } from 'dates'
import { money } from '../money.js'
import { cart } from '../store.js'

export const size = 'small'

export default function card(name) {
  return `${name} ${money(5)} ${format(3)} (${cart.length})`
}
