import { formatMoney } from '@/pricing'
import { addToCart, showPage, useShop } from '@/store'
import strings from '@/strings.json'
import { cartTotal } from '@/totals'
import Artwork from './artwork'
import styles from './cart.module.css'

export default function Cart() {
  const { lines, page } = useShop()
  return (
    <aside className={styles.cart} aria-label={strings.cart}>
      {lines.length === 0 && <p className={styles.empty}>{strings.emptyCart}</p>}
      <ul className={styles.lines}>
        {lines.map(({ product, quantity }) => (
          <li key={product.id}>
            <button
              className={styles.line}
              title={`${strings.remove}: ${product.name}`}
              aria-label={`${product.name} × ${quantity}. ${strings.remove}`}
              onClick={() => addToCart(product, -1)}
            >
              <Artwork product={product} />× {quantity}
            </button>
          </li>
        ))}
      </ul>
      <output className={styles.total} aria-label={strings.total}>
        {formatMoney(cartTotal(lines))}
      </output>
      <button
        className="button"
        disabled={lines.length === 0 && page === 'products'}
        onClick={() => showPage(page === 'products' ? 'checkout' : 'products')}
      >
        {page === 'products' ? strings.checkout : strings.back}
      </button>
    </aside>
  )
}
