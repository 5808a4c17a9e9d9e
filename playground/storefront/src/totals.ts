import { unitPrice } from './pricing'
import type { Line } from './store'

export const lineTotal = ({ product, quantity }: Line): number => unitPrice(product) * quantity

export const cartTotal = (lines: Line[]): number => lines.reduce((sum, line) => sum + lineTotal(line), 0)
