import type { Product } from '@/catalog'
import { unitPrice as listPrice } from './pricing'
import { isOnSale, salePrice } from './sale'

// `formatMoney` is left out, so it stays the original's.
export const unitPrice = (product: Product): number =>
  isOnSale(product) ? salePrice(listPrice(product)) : listPrice(product)
