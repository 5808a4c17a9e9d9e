import type { Product } from '@/catalog'
import { formatMoney, unitPrice } from '@/pricing'
import styles from './price.module.css'

export default function Price({ product }: { product: Product }) {
  return <span className={styles.price}>{formatMoney(unitPrice(product))}</span>
}
