import { chromium } from 'playwright-core'
import { findChromium } from '../../scripts/find-chromium.js'

/** Launch options that keep Chromium off the network. */
export const chromiumOptions = () => ({
  executablePath: findChromium(),
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ],
})

export const launchChromium = () => chromium.launch(chromiumOptions())
