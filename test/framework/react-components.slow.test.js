import { rspack } from '../support/bundlers.js'
import { useChromium } from '../support/site.js'
import { describeReact } from './react-suite.js'

describeReact(useChromium(), rspack)
