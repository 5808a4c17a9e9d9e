import { ribbon } from './ribbon.ts'
import { format } from 'dates'
import { money } from '../money.js'
import { cart } from '../store.js'

export default function card(name) {
  return `${ribbon(name)} ${money(5)} ${format(3)} (${cart.length})`
}
