import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { launchChromium } from '../support/browser.js'
import { files } from './nuxt-app.js'
import { compile, startServer, visit } from './servers.js'
import { install, INSTALL_TIMEOUT } from './support.js'

let app, built, server, browser

beforeAll(async () => {
  app = await install('shop', { nuxt: '4.4.5' }, { type: 'module' })
  app.write(files)
  built = await app.run('nuxt build')
  server = await startServer(app, 'node .output/server/index.mjs')
  browser = await launchChromium()
}, INSTALL_TIMEOUT)

afterAll(() => Promise.all([server?.stop(), browser?.close()]))

describe('nuxt build', () => {
  it('writes one manifest, outside what is served, and does not warn', () => {
    const names = ['.output', '.nuxt'].flatMap((folder) =>
      readdirSync(join(app.root, folder), { recursive: true }).map((name) => `${folder}/${name}`),
    )
    expect(names.filter((name) => /overrides\.manifest/.test(name))).toEqual([
      '.output/overrides.manifest.json',
    ])
    expect(built).not.toContain('unplugin-overrides')
  })

  it('leaves the app as it was with no override', async () => {
    const page = await visit(browser, server.url, '')
    await page.waitForFunction(() => window.useNuxtApp?.().isHydrating === false)
    await page.click('button')
    expect(await page.textContent('main')).toBe('stock card1stock parent 1 badgereviews')
    expect(page.problems).toEqual([])
  })
})

describe('forks through --project', () => {
  let page
  beforeAll(async () => {
    const folder = {
      'components/Card.vue': files['app/components/Card.vue']
        .replace('stock', 'acme')
        .replace('0, 0, 255', '255, 0, 0'),
      'components/Parent.vue': files['app/components/Parent.vue']
        .replace('stock', 'acme')
        .replace('<Badge />', '$&<Seal /><Ribbon />'),
      'components/Ribbon.vue': `<script setup>
const motto = useMotto()
const route = useRoute()
const seen = useCookie('seen', { default: () => 'new' })
useHead({ title: 'Acme' })
</script>
<template><em>{{ shout(motto) }} {{ route.path }} {{ seen }}</em></template>`,
      'composables/useMotto.js': `export const useMotto = () => useState('motto', () => 'motto')`,
    }
    page = await visit(browser, server.url, await compile(app, 'forks', folder, '--project .'))
    await page.waitForSelector('em')
  }, INSTALL_TIMEOUT)

  it('show on the hydrated page, with their scoped styles and public files', async () => {
    expect(await page.textContent('#card p')).toBe('acme card')
    expect(await page.styleOf('#card', 'color')).toBe('rgb(255, 0, 0)')
    expect(await page.getAttribute('img', 'src')).toBe('/dot.svg')
    expect(page.problems).toEqual([])
  })

  it("have auto-imports: Nuxt's, the app's used and unused ones, and the folder's own", async () => {
    expect(await page.textContent('#parent')).toBe('acme parent 0 badgesealMOTTO / newreviews')
    expect(await page.styleOf('u', 'marginLeft')).toBe('4px')
    await expect.poll(() => page.title()).toBe('Acme')
  })

  it("share the app's state and router", async () => {
    await page.click('button')
    expect(await page.textContent('#parent')).toContain('acme parent 1')
    await page.click('text=reviews')
    await page.waitForSelector('text=stars')
    expect(page.problems).toEqual([])
  })
})
