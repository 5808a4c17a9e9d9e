import { frame } from './frame.js'
import { add } from './store.js'

globalThis.app = {
  add,
  frame,
  receipt: () => import('./views/receipt.js').then(({ receipt }) => receipt()),
}
