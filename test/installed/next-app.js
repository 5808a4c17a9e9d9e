// A Next.js app with both routers. `card` is on a page of each, and `gallery` is only on a page of its own.
const PIXELS =
  'iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAIAAAB7QOjdAAAAD0lEQVR4nGP4z8DA8J8BAAf/Af8Bf4mnAAAAAElFTkSuQmCC'
export const picture = Buffer.from(PIXELS, 'base64')

export const config = (wrap) => `import { withOverrides } from 'unplugin-overrides/next'
const config = {
  experimental: { cpus: 1 },
  webpack(config, { webpack }) {
    config.plugins.push(new webpack.DefinePlugin({ SHOP_NAME: '"Corner"' }))
    return config
  },
}
export default withOverrides(${wrap}, { expose: ['src/views/**', 'src/old/**'], lazyShared: './src/spare.js', framework: 'react', sources: true })`

export const files = {
  'src/spare.js': "export const spare = 'spare'",
  'next.config.mjs': config('async () => config'),
  'jsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
  'src/lib/words.js': `export const greet = (name) => 'Hello ' + name
export const shout = (text) => text.toUpperCase()`,
  'src/views/logo.png': picture,
  'src/views/card.module.css': '.card { color: rgb(0, 0, 255) }',
  'src/views/card.jsx': `'use client'
import Link from 'next/link'
import { useId, useState } from 'react'
import { greet } from '@/lib/words'
import styles from './card.module.css'

export default function Card() {
  const [count, setCount] = useState(0)
  const id = useId()
  return (
    <div id="card" className={styles.card}>
      <p>stock {greet(SHOP_NAME)}</p>
      <button id={id} onClick={(event) => setCount(event.target.id === id ? count + 1 : -1)}>{count}</button>
      <Link href="/gallery" prefetch={false}>gallery</Link>
    </div>
  )
}`,
  'src/views/frame.module.css': '.frame { padding-top: 7px }',
  'src/views/frame.jsx': `import styles from './frame.module.css'
export const Frame = ({ children }) => <figure className={styles.frame}>{children}</figure>`,
  'src/views/gallery.jsx': `'use client'
import dynamic from 'next/dynamic'
import localFont from 'next/font/local'
import Image from 'next/image'
import { shout } from '@/lib/words'
import { Frame } from './frame'
import logo from './logo.png'

const font = localFont({ src: './text.woff2' })
const Caption = dynamic(() => import('./caption'))

export default function Gallery() {
  return (
    <Frame>
      <h1 className={font.className}>{shout('stock')}</h1>
      <Image src={logo} alt="logo" unoptimized />
      <Caption />
      <style jsx>{'h1 { margin-top: 3px }'}</style>
    </Frame>
  )
}`,
  'src/views/caption.jsx': 'export default function Caption() { return <small>caption</small> }',
  'src/views/receipt.jsx': 'export default function Receipt() { return <aside>receipt</aside> }',
  'src/old/footer.jsx': 'export default function Footer() { return <footer>stock footer</footer> }',
  'src/app/layout.jsx': `export default function Layout({ children }) {
  return <html><head><script src="/tenant.js" /></head><body>{children}</body></html>
}`,
  'src/app/page.jsx': `import Card from '@/views/card'
import Receipt from '@/views/receipt'
export default function Page() { return <main><Card /><Receipt /></main> }`,
  'src/app/gallery/page.jsx': `import Gallery from '@/views/gallery'
export default function Page() { return <main><Gallery /></main> }`,
  'src/pages/_document.jsx': `import { Head, Html, Main, NextScript } from 'next/document'
export default function Document() {
  return <Html><Head><script src="/tenant.js" /></Head><body><Main /><NextScript /></body></Html>
}`,
  'src/pages/old.jsx': `import Footer from '@/old/footer'
import Card from '@/views/card'
export default function Page() { return <main><Card /><Footer /></main> }`,
}
