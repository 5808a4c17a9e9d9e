import { lazy, Suspense, useEffect } from 'react'
import { Boundary } from '@/boundary'
import { searchProducts } from '@/catalog'
import { LOCALE, SHOP_NAME } from '@/config'
import { useShop } from '@/store'
import strings from '@/strings.json'
import Banner from '@/views/banner'
import Cart from '@/views/cart'
import Grid from '@/views/grid'
import Header from '@/views/header'

// `lazy` keeps the component that it first saw, so this one reads the export on every render.
const Checkout = lazy(async () => {
  const view = await import('@/views/checkout')
  return { default: () => <view.default /> }
})

export function App() {
  const { query, page } = useShop()
  useEffect(() => {
    document.title = SHOP_NAME
    document.documentElement.lang = LOCALE
  })

  return (
    <div className="shop">
      <Boundary>
        <Header />
      </Boundary>
      <main>
        {page === 'checkout' ? (
          <Boundary key="checkout">
            <Suspense fallback={<p className="notice">{strings.loading}</p>}>
              <Checkout />
            </Suspense>
          </Boundary>
        ) : (
          <>
            <Boundary>{!query && <Banner />}</Boundary>
            <Boundary>
              <Grid products={searchProducts(query)} />
            </Boundary>
          </>
        )}
      </main>
      <Boundary>
        <Cart />
      </Boundary>
    </div>
  )
}
