// The checkout is in a lazy chunk. This override holds whether or not the shop has opened it yet.
import { addBusinessDays } from 'date-fns'
import { useState } from 'react'
import Original from './checkout'
import styles from './purchase-order.module.css'

export default function Checkout() {
  const [reference, setReference] = useState('')
  const due = addBusinessDays(new Date(), 30).toLocaleDateString('en-US', { dateStyle: 'long' })
  return (
    <>
      <section className={styles.order}>
        <label>
          Purchase order
          <input value={reference} onChange={(event) => setReference(event.target.value)} />
        </label>
        <p>
          The invoice{reference && ` for ${reference}`} is due on {due}.
        </p>
      </section>
      <Original />
    </>
  )
}
