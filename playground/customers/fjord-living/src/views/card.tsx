import type { Product } from '@/catalog'
import { addToCart } from '@/store'
import strings from '@/strings.json'
import Artwork from './artwork'
import styles from './card.module.css'
import Price from './price'

export interface CardProps {
  product: Product
}

export default function Card({ product }: CardProps) {
  return (
    <article className={styles.card}>
      <div className={styles.picture} style={{ color: product.color }}>
        <Artwork product={product} />
        {product.stock < 5 && <span className={styles.stock}>{product.stock} left</span>}
      </div>
      <div className={styles.details}>
        <h3>
          {product.name} <small className={styles.glaze}>{product.glaze} glaze</small>
        </h3>
        <Price product={product} />
        <button
          className={styles.add}
          aria-label={`${strings.add}: ${product.name}`}
          onClick={() => addToCart(product)}
        >
          {strings.add}
        </button>
      </div>
    </article>
  )
}
