import { search, useShop } from '@/store'
import strings from '@/strings.json'
import styles from './search.module.css'

export default function Search() {
  const { query } = useShop()
  return (
    <input
      className={styles.search}
      type="search"
      aria-label={strings.search}
      placeholder={strings.search}
      value={query}
      onChange={(event) => search(event.target.value)}
    />
  )
}
