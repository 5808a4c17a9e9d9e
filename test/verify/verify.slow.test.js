import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import sirv from 'sirv'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { upgrade } from '../../dist/compiler.js'
import { verify, writeReport } from '../../dist/verify.js'
import { contents, runCli } from '../cli/support.js'
import { launchChromium } from '../support/browser.js'
import { scratchFolder, writeFiles } from '../support/project.js'
import { buildReleases, tenantsOf } from './site.js'

let first, second, folders
beforeAll(async () => {
  ;[first, second] = await buildReleases()
  folders = tenantsOf(first.manifest)
})

const named = (...names) => names.map((name) => ({ name, folder: folders[name] }))
const across = () => ({ ...second, previous: first.manifest, previousSite: first.site })

/** For each tenant, its status and the findings that count. */
const verdicts = ({ tenants }) =>
  Object.fromEntries(
    tenants.map(({ name, status, findings }) => [
      name,
      [status, ...new Set(findings.flatMap((finding) => (finding.status === 'fine' ? [] : finding.kind)))],
    ]),
  )
const messagesOf = ({ tenants }, name) =>
  tenants
    .find((tenant) => tenant.name === name)
    .findings.map(({ message }) => message)
    .join('\n')

describe('with one site', () => {
  it('reports what fails or does nothing, and goes on past a page that hangs', async () => {
    const loads = []
    const server = createServer((request, response) => {
      if (request.url === '/') loads.push(request.url)
      sirv(first.site, { dev: true, single: true })(request, response)
    })
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
    onTestFinished(() => server.close().closeAllConnections())
    const site = `http://127.0.0.1:${server.address().port}`
    const tenants = named('hanging', 'carried', 'dialog', 'account', 'throwing', 'blank', 'uncompiled')
    tenants.push({ name: 'misspelt', folder: { 'a.css': '.login:hover, .logn { color: red }' } })
    const result = await verify({ manifest: first.manifest, site, tenants })

    expect(verdicts(result)).toEqual({
      hanging: ['broken', 'hang'],
      carried: ['fine'],
      dialog: ['stale', 'never-ran'],
      account: ['stale', 'never-ran'],
      throwing: ['broken', 'gave-way'],
      blank: ['broken', 'error', 'empty'],
      uncompiled: ['broken', 'compile'],
      misspelt: ['stale', 'unmatched-selector'],
    })
    expect(messagesOf(result, 'throwing')).toMatch(/src\/views\/footer\.jsx.*missing is not defined/)
    expect(messagesOf(result, 'misspelt')).toMatch(/^a\.css:1: `\.logn` matches nothing\.\n[^\n]*$/)
    // Twice for the stock page, and once for each folder that compiles.
    expect(loads).toHaveLength(2 + 7)
  })

  it('reaches more overrides with pages and steps', async () => {
    const steps = async (page, { path }) => path === '/' && page.getByText('Log in').click({ timeout: 3000 })
    const tenants = [
      ...named('dialog', 'account'),
      { name: 'hidden', folder: { 'a.css': '.login { display: none }' } },
    ]
    const result = await verify({ ...first, tenants, pages: ['/', '/account'], steps })
    expect(verdicts(result)).toEqual({ dialog: ['fine'], account: ['fine'], hidden: ['broken', 'steps'] })
  })

  it.each([
    ['a site that cannot be reached', () => ({ site: 'http://127.0.0.1:9/' }), /did not open: net::ERR/],
    ['a page that is not there', () => ({ pages: ['/gone.txt'] }), /\/gone\.txt .* answered 404/],
    [
      "another release's site",
      () => ({ site: second.site }),
      /runs release \w+, and the manifest is that of/,
    ],
    [
      'steps that fail on the stock page',
      () => ({ steps: () => Promise.reject(new Error('No form')) }),
      /fail on the stock page.*No form/,
    ],
  ])('blames no tenant for %s', async (_, options, message) => {
    await expect(verify({ ...first, tenants: named('carried'), ...options() })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    })
  })
})

describe('with two sites', () => {
  let result
  beforeAll(async () => {
    const tenants = named('carried', 'variable', 'selector', 'prop', 'bypassed', 'conflicting', 'dialog')
    result = await verify({ ...across(), tenants, screenshots: true })
  })

  it("flags an effect that was lost or changed, and not the release's own changes, a clock or a random ID", () => {
    expect(verdicts(result)).toEqual({
      carried: ['fine'],
      variable: ['broken', 'changed', 'invisible'],
      selector: ['broken', 'lost', 'unmatched-selector'],
      prop: ['stale', 'changed', 'garbled'],
      bypassed: ['broken', 'lost', 'never-ran'],
      conflicting: ['broken', 'upgrade'],
      dialog: ['fine'],
    })
    expect(messagesOf(result, 'variable')).toContain(
      '<button> "Log in": `background-color` was rgba(0, 0, 0, 1), and is now rgba(0, 0, 0, 0)',
    )
  })

  it("writes a report that marks the element, and in which a page's text stays text", async () => {
    const browser = await launchChromium()
    onTestFinished(() => browser.close())
    const page = await browser.newPage()
    await page.goto(pathToFileURL(writeReport(result, join(scratchFolder(), 'report'))).href)
    const section = (name) => page.locator('details', { has: page.getByText(name, { exact: true }) })

    expect(await section('bypassed').innerText()).toContain('<img src=x onerror=alert(1)> Acme')
    expect(await page.locator('img[src=x]').count()).toBe(0)
    const widths = await section('variable')
      .locator('img')
      .evaluateAll((images) => images.map((image) => image.naturalWidth))
    expect(widths).toEqual([1280, 1280])
    const [shot, mark] = await Promise.all(
      ['img', '.mark.broken'].map((part) =>
        section('variable').locator(`figure:last-child ${part}`).first().boundingBox(),
      ),
    )
    const [left, top] = result.tenants[1].findings[0].after
    const scale = 1280 / shot.width
    expect([(mark.x - shot.x) * scale, (mark.y - shot.y) * scale]).toEqual([
      expect.closeTo(left, -0.5),
      expect.closeTo(top, -0.5),
    ])
  })
})

describe('the command', () => {
  it('writes nothing into a folder, and compares one that is already upgraded with its saved effect', () => {
    const root = scratchFolder()
    for (const name of ['carried', 'variable']) writeFiles(join(root, 'tenants', name), folders[name])
    const cli = (...args) => runCli(root, ['verify', '--each', 'tenants', ...args])
    const next = ['--site', second.site, '-m', join(second.root, '.overrides')]
    const statuses = ({ stdout }) =>
      JSON.parse(stdout).folders.map(({ status, compared }) => [status, compared])

    const untouched = contents(join(root, 'tenants'))
    const both = cli(...next, '--previous-site', first.site, '--report', 'report', '--json')
    expect([both.status, statuses(both)]).toEqual([
      1,
      [
        ['fine', true],
        ['broken', true],
      ],
    ])
    expect(contents(join(root, 'tenants'))).toEqual(untouched)
    expect(readFileSync(join(root, 'report/index.html'), 'utf8')).toContain('data:image/jpeg')

    expect(cli('--site', first.site, '--save').status).toBe(0)
    expect(
      runCli(root, ['upgrade', '--each', 'tenants', ...next.slice(2), '--previous', first.site]).status,
    ).toBe(0)
    expect(existsSync(join(root, 'tenants/carried/src/views/layout/menu.jsx'))).toBe(true)
    const later = cli(...next)
    expect([later.status, later.stdout]).toEqual([
      1,
      expect.stringMatching(/fine +tenants.carried\nbroken +tenants.variable\n +\/ +<button>/),
    ])

    expect(cli(...next, '--save').stderr).toContain('Saved the effect of 2 folders')
    expect(cli(...next).status).toBe(0)
  })

  it('says so where an upgraded folder has no saved effect', async () => {
    const { folder } = upgrade(folders.carried, { manifest: second.manifest, previous: first.manifest })
    const result = await verify({
      ...across(),
      tenants: [
        { name: 'late', folder },
        { name: 'given', folder, previousFolder: folders.carried },
      ],
    })
    expect(verdicts(result)).toEqual({ late: ['stale', 'uncompared'], given: ['fine'] })
  })

  it('says how to get a browser', () => {
    const root = writeFiles(scratchFolder(), { 'overrides/a.css': 'a {}' })
    const { status, stderr } = runCli(root, ['verify', '--site', first.site], undefined, {
      CHROMIUM_PATH: join(root, 'none'),
    })
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/did not start[^]*Install Chrome or Chromium/),
    ])
  })
})
