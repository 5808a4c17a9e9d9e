import { lazy, Suspense } from 'react'
import { searchProducts } from '@/catalog'
import { useShop } from '@/store'
import strings from '@/strings.json'
import Banner from '@/views/banner'
import Cart from '@/views/cart'
import Grid from '@/views/grid'
import Header from '@/views/header'

const Checkout = lazy(() => import('@/views/checkout'))

export function App() {
  const { query, page } = useShop()
  return (
    <div className="shop">
      <Header />

      <main>
        {page === 'checkout' ? (
          <Suspense fallback={<p className="notice">{strings.loading}</p>}>
            <Checkout />
          </Suspense>
        ) : (
          <>
            {!query && <Banner />}

            <Grid products={searchProducts(query)} />
          </>
        )}
      </main>

      <Cart />
    </div>
  )
}
