import { useEffect } from 'react'
import logo from '@/assets/logo.svg'
import { LOCALE, SHOP_NAME } from '@/config'
import styles from './header.module.css'
import Search from './search'

export default function Header() {
  useEffect(() => {
    document.title = SHOP_NAME
    document.documentElement.lang = LOCALE
  }, [])

  return (
    <header className={styles.header}>
      <span className={styles.logo} style={{ maskImage: `url("${logo}")` }} />
      <h1>{SHOP_NAME}</h1>
      <small className={styles.version}>v{SHOP_VERSION}</small>
      <Search />
    </header>
  )
}
