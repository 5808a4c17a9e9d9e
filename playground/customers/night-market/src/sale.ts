// The app has no module at this path, so this file is a helper for the overrides beside it.
import type { Product } from '@/catalog'

export const isOnSale = (product: Product): boolean => product.stock > 15

export const salePrice = (cents: number): number => Math.round(cents * 0.75)
