import { webpack } from '../support/bundlers.js'
import { vite } from '../support/rollup-likes.js'
import { useChromium } from '../support/site.js'
import { describeReact } from './react-suite.js'

const chromium = useChromium()
describeReact(chromium, vite, { live: 'preview' })
describeReact(chromium, webpack, { isOldest: true })
