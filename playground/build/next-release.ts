/** A second release of the shop, and what it does to two customers. */
import { cp, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { check, upgrade, type Manifest } from 'unplugin-overrides/compiler'
import { verify, writeReport, type TenantResult } from 'unplugin-overrides/verify'
import type { Customer, ReleaseOutcome, ReleaseReport } from '../report.js'
import { inPlayground } from './paths.js'
import { buildStorefront, storefront, type StorefrontBuild } from './storefront.js'

/** Its folder in the site. */
const NEXT = 'next-release'
const CUSTOMERS = ['fjord-living', 'night-market']

const MOVED = ['views/card.tsx', 'views/product-card.tsx'] as const
const EDITS: [file: string, from: string, to: string][] = [
  ['views/grid.tsx', "'./card'", "'./product-card'"],
  // These touch the lines that Fjord Living's fork changes.
  [MOVED[1], '<h3>', '<h3 title={product.name}>'],
  [MOVED[1], '<div className={styles.picture} ', '<div className={styles.picture} aria-hidden '],
  // No source of Night Market's names this rule, and its light text cannot be read on it.
  ['views/card.module.css', '.details {', '.details {\n  background: #f6f1fa;'],
]

export async function buildNextRelease(
  { bundler }: StorefrontBuild,
  folder: string,
): Promise<StorefrontBuild> {
  const context = inPlayground('.cache', `${NEXT}-${process.pid}`)
  const source = (file: string): string => join(context, 'src', file)
  try {
    await cp(storefront.context, context, { recursive: true })
    await rename(source(MOVED[0]), source(MOVED[1]))
    for (const [file, from, to] of EDITS) {
      const text = await readFile(source(file), 'utf8')
      if (!text.includes(from))
        throw new Error(`The next release changes ${from} in ${file}, which no longer has it.`)
      await writeFile(source(file), text.replace(from, to))
    }
    const alias = { ...storefront.alias, '@': source('') }
    return await buildStorefront(bundler, folder, { ...storefront, context, alias })
  } finally {
    await rm(context, { recursive: true, force: true })
  }
}

async function outcomeOf(
  { name, files }: Customer,
  verified: TenantResult,
  manifest: Manifest,
  previous: Manifest,
): Promise<ReleaseOutcome> {
  const { folder, forks } = upgrade(files, { manifest, previous })
  const checked = await check(folder, { manifest, previous })
  const changed = forks.filter(({ outcome }) => outcome !== 'current')
  return {
    name,
    steps: [
      {
        command: 'upgrade',
        isFine: changed.every(({ outcome }) => outcome === 'merged'),
        lines: changed.map(
          ({ outcome, file, renamedFrom }) =>
            `${outcome} ${file}${renamedFrom ? `, which was ${renamedFrom}` : ''}`,
        ),
      },
      {
        command: 'check',
        isFine: checked.status === 'fine',
        lines: checked.files.flatMap(({ reasons }) => reasons),
      },
      {
        command: 'verify',
        isFine: verified.status === 'fine',
        lines: verified.findings.flatMap(({ status, message }) => (status === 'fine' ? [] : message)),
      },
    ],
  }
}

/** Builds the next release into the site, and carries the customers from `live` to it. It needs a browser. */
export async function takeNextRelease(
  site: string,
  live: StorefrontBuild,
  all: Customer[],
): Promise<ReleaseReport> {
  const { manifest, folder } = await buildNextRelease(live, join(site, NEXT))
  const customers = all.filter(({ id }) => CUSTOMERS.includes(id))
  const result = await verify({
    manifest,
    site: folder,
    previous: live.manifest,
    previousSite: live.folder,
    tenants: customers.map(({ name, files }) => ({ name, folder: files })),
    screenshots: true,
  })
  writeReport(result, join(folder, 'report'))
  return {
    shopUrl: `${NEXT}/`,
    reportUrl: `${NEXT}/report/`,
    customers: await Promise.all(
      customers.map((customer, at) => outcomeOf(customer, result.tenants[at]!, manifest, live.manifest)),
    ),
  }
}

/** Gives a function that answers the console's request for the next release, and does the work once. */
export function offerNextRelease(
  site: string,
  live: StorefrontBuild,
  customers: Customer[],
): () => Promise<string> {
  let taken: Promise<string> | undefined
  return () =>
    (taken ??= takeNextRelease(site, live, customers).then(JSON.stringify, ({ message }: Error) => {
      taken = undefined
      return JSON.stringify({ error: message })
    }))
}
