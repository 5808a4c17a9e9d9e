import type { Product } from './catalog'
import { CURRENCY, LOCALE } from './config'

const money = new Intl.NumberFormat(LOCALE, { style: 'currency', currency: CURRENCY })

export const formatMoney = (cents: number): string => money.format(cents / 100)

/** What one item costs, in cents. */
export const unitPrice = (product: Product): number => product.price
