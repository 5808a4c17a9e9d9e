import { deliveryDay } from '@/delivery'
import strings from '@/strings.json'
import styles from './banner.module.css'

export default function Banner() {
  return (
    <section className={styles.banner}>
      <h2>{strings.headline}</h2>
      <p>
        {strings.tagline} <strong>{deliveryDay()}</strong>
      </p>
    </section>
  )
}
