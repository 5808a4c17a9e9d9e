/** Starts the user's own Chrome or Chromium. */
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { delimiter, join, resolve } from 'node:path'
import type * as Playwright from 'playwright-core'
import { InputError } from '../compiler/diagnostics.js'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']
const INSTALL_BROWSER =
  "Install Chrome or Chromium, or run `npx playwright-core install chromium`. If you have one elsewhere, set CHROMIUM_PATH to its program's path."

/** It may be installed beside this package, or only where the command runs. */
function loadPlaywright(): typeof Playwright {
  for (const from of [DIST_URL, resolve('package.json')]) {
    try {
      return createRequire(from)('playwright-core') as typeof Playwright
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error
    }
  }
  throw new InputError(
    `\`verify\` needs the package playwright-core, and a browser.\nRun \`npm install --save-dev playwright-core\`. ${INSTALL_BROWSER}`,
  )
}

/** The ways to start a browser, the likeliest first. */
function candidates(): Playwright.LaunchOptions[] {
  const { CHROMIUM_PATH, PATH = '' } = process.env
  if (CHROMIUM_PATH) return [{ executablePath: CHROMIUM_PATH }]
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))).find(
    existsSync,
  )
  return [...(onPath ? [{ executablePath: onPath }] : []), { channel: 'chrome' }, { channel: 'msedge' }, {}]
}

export async function launchBrowser(): Promise<Playwright.Browser> {
  const { chromium } = loadPlaywright()
  let cause = 'There is no Chrome or Chromium here.'
  for (const options of candidates()) {
    try {
      return await chromium.launch(options)
    } catch (error) {
      if (options.executablePath)
        cause = `The browser at ${options.executablePath} did not start: ${(error as Error).message.split('\n')[0]}`
    }
  }
  throw new InputError(`${cause}\n${INSTALL_BROWSER}`)
}
