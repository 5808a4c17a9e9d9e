/** The shop's state. This module is not exposed, so it never runs again and the cart outlives any override. */
import { useSyncExternalStore } from 'react'
import type { Product } from './catalog'

export interface Line {
  product: Product
  quantity: number
}

export interface ShopState {
  lines: Line[]
  query: string
  page: 'products' | 'checkout'
}

let state: ShopState = { lines: [], query: '', page: 'products' }
const listeners = new Set<() => void>()

function update(change: Partial<ShopState>): void {
  state = { ...state, ...change }
  listeners.forEach((listener) => listener())
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener)
  return () => listeners.delete(listener)
}

export const useShop = (): ShopState => useSyncExternalStore(subscribe, () => state)

export const search = (query: string): void => update({ query, page: 'products' })

export const showPage = (page: ShopState['page']): void => update({ page })

export const emptyCart = (): void => update({ lines: [] })

/** A negative `count` takes items out. */
export function addToCart(product: Product, count = 1): void {
  const isIt = (line: Line): boolean => line.product.id === product.id
  const lines = state.lines.some(isIt) ? state.lines : [...state.lines, { product, quantity: 0 }]
  update({
    lines: lines
      .map((line) => (isIt(line) ? { product, quantity: line.quantity + count } : line))
      .filter(({ quantity }) => quantity > 0),
  })
}
