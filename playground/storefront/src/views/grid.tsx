import type { CSSProperties } from 'react'
import type { Product } from '@/catalog'
import { COLUMNS } from '@/config'
import strings from '@/strings.json'
import Card from './card'
import styles from './grid.module.css'

export default function Grid({ products }: { products: Product[] }) {
  if (products.length === 0) return <p className="notice">{strings.nothingFound}</p>
  return (
    <ul className={styles.grid} style={{ '--columns': COLUMNS } as CSSProperties}>
      {products.map((product) => (
        <li key={product.id}>
          <Card product={product} />
        </li>
      ))}
    </ul>
  )
}
