/** Builds the whole playground into one folder of static files. */
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { BuildReport, Customer, CustomerReport, Report } from '../report.js'
import type { Bundler } from './bundler.js'
import { bundlers } from './bundlers.js'
import { compileCustomer, readCustomers } from './customers.js'
import { htmlPage } from './html.js'
import { measure, sizeOf } from './measure.js'
import { buildMicroFrontends } from './micro-frontends.js'
import { buildPageScript } from './page-script.js'
import { buildStorefront, storefront, storefrontPage, type StorefrontBuild } from './storefront.js'

export interface SiteOptions {
  /** The script that a customer's shop waits for. By default, the one that is compiled into the site. */
  overridesUrl?: (customer: Customer, build: StorefrontBuild) => string
  /** The workbench whose editor may preview the customers' shops. */
  workbenchUrl?: string
  onProgress?: (message: string) => void
}

export interface BuiltSite {
  report: Report
  storefronts: StorefrontBuild[]
}

const scriptUrl = ({ id }: Customer): string => `customers/${id}.js`

async function buildShop(
  bundler: Bundler,
  site: string,
  customers: Customer[],
  { overridesUrl = (customer) => `../${scriptUrl(customer)}`, workbenchUrl, onProgress }: SiteOptions,
): Promise<{ build: StorefrontBuild; report: BuildReport }> {
  const { id, name } = bundler
  const baseline = join(site, 'without-plugin', id)
  const [build] = await Promise.all([
    buildStorefront(bundler, join(site, id)),
    bundler.build({ ...storefront, overrides: false }, baseline),
  ])
  const customerUrls: Record<string, string> = {}
  for (const customer of customers) {
    const url = (customerUrls[customer.id] = `${id}/${customer.id}.html`)
    await writeFile(join(site, url), storefrontPage(build, overridesUrl(customer, build), workbenchUrl))
  }
  onProgress?.(`Built the shop with ${name} ${build.version}`)

  const modules: BuildReport['modules'] = {}
  for (const [path, { id, exposed, importable }] of Object.entries(build.manifest.modules))
    modules[path] = { id, role: exposed ? 'exposed' : importable ? 'importable' : 'internal' }
  const report = {
    id,
    name,
    version: build.version,
    release: build.manifest.release,
    url: `${id}/`,
    customerUrls,
    manifestUrl: `${id}/overrides.manifest.json`,
    modules,
    bootstrap: build.bootstrap,
    sizes: await measure(build, baseline),
  }
  return { build, report }
}

/** One script serves every bundler's build. */
async function buildCustomer(
  customer: Customer,
  build: StorefrontBuild,
  site: string,
): Promise<CustomerReport> {
  const script = await compileCustomer(customer, build.manifest)
  await writeFile(join(site, scriptUrl(customer)), script)
  return { ...customer, scriptUrl: scriptUrl(customer), size: sizeOf(script) }
}

async function buildConsole(site: string): Promise<void> {
  const tags = await buildPageScript('console/console.tsx', site)
  const page = htmlPage('unplugin-overrides playground', tags, '<div id="console"></div>')
  await writeFile(join(site, 'index.html'), page)
}

export async function buildSite(site: string, options: SiteOptions = {}): Promise<BuiltSite> {
  await mkdir(join(site, 'customers'), { recursive: true })
  const customers = await readCustomers()
  const [shops, microFrontends] = await Promise.all([
    Promise.all(bundlers.map((bundler) => buildShop(bundler, site, customers, options))),
    Promise.all(
      bundlers.filter(({ hasRegistry }) => hasRegistry).map((bundler) => buildMicroFrontends(bundler, site)),
    ),
    buildConsole(site),
  ])
  const storefronts = shops.map(({ build }) => build)
  const report: Report = {
    builds: shops.map(({ report }) => report),
    customers: await Promise.all(customers.map((customer) => buildCustomer(customer, storefronts[0]!, site))),
    microFrontends,
    editorUrl: options.workbenchUrl && `${options.workbenchUrl}/editor/`,
  }
  options.onProgress?.(`Compiled the overrides of ${customers.length} customers`)
  await writeFile(join(site, 'report.json'), JSON.stringify(report))
  return { report, storefronts }
}
