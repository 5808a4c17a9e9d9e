import { useState } from 'react'
import { deliveryDay } from '@/delivery'
import { formatMoney } from '@/pricing'
import { emptyCart, useShop } from '@/store'
import strings from '@/strings.json'
import { cartTotal, lineTotal } from '@/totals'
import Artwork from './artwork'
import styles from './checkout.module.css'

export default function Checkout() {
  const { lines } = useShop()
  const [isPlaced, setPlaced] = useState(false)
  if (lines.length === 0) {
    return (
      <p className="notice" role="status">
        {isPlaced ? strings.thanks : strings.emptyCart}
      </p>
    )
  }

  const placeOrder = () => {
    setPlaced(true)
    emptyCart()
  }
  return (
    <section className={styles.checkout}>
      <h2>{strings.checkout}</h2>
      <ul>
        {lines.map((line) => (
          <li key={line.product.id} className={styles.row}>
            <Artwork product={line.product} />
            <span>
              {line.product.name} × {line.quantity}
            </span>
            {formatMoney(lineTotal(line))}
          </li>
        ))}
      </ul>
      <p className={styles.row}>
        <span>{strings.delivery}</span>
        {deliveryDay()}
      </p>
      <p className={styles.row}>
        <span>{strings.total}</span>
        <strong>{formatMoney(cartTotal(lines))}</strong>
      </p>
      <button className="button" onClick={placeOrder}>
        {strings.placeOrder}
      </button>
    </section>
  )
}
