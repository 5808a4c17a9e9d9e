/** Visitors, as the workbench meets them. */
import { runInNewContext } from 'node:vm'
import { one, render } from './shop.js'

/** The part of `loadOverrides` that a script reads. */
const pageOf = (visitor) =>
  `globalThis.document = { currentScript: { overridesLoad: ${JSON.stringify({ results: [], visitor })} } };`

/** The revision that a script chooses for a visitor. */
export const revisionFor = (script, visitor) =>
  runInNewContext(`${pageOf(visitor)}${script};document.currentScript.overridesLoad.revision`)

export const renderFor = (script, visitor, build = one) =>
  render(build, `${pageOf(visitor)}${script};delete globalThis.document`)

export const VISITORS = Array.from({ length: 200 }, (_, at) => `user-${at}`)

export const visitorsOn = (script, revision) =>
  VISITORS.filter((visitor) => revisionFor(script, visitor) === revision)

export const reportsUrl = (url, tenant, build = one) =>
  `${url}/scripts/${tenant}/${build.manifest.release}/reports`

export const postReport = (address, report, headers) =>
  fetch(address, {
    method: 'POST',
    headers,
    body: typeof report === 'string' ? report : JSON.stringify(report),
  })

/** That many page loads, of which the first `failures` fail. */
export async function reportLoads(
  address,
  revision,
  loads,
  failures = 0,
  error = { message: 'Error: no', frames: [] },
) {
  for (let load = 0; load < loads; load++) {
    const failed = load < failures
    const response = await postReport(address, {
      revision,
      rate: 1,
      failed,
      error: failed ? error : undefined,
    })
    if (!response.ok) throw new Error(await response.text())
  }
}
