/** Whether a checkout is the one that a release was built from. */
import { asWarning, errorAt, START } from '../../compiler/diagnostics.js'
import { own } from '../../compiler/release.js'
import type { Diagnostic } from '../../compiler/types.js'
import { readSource } from '../../common/source-text.js'
import { digest } from '../../ids/hash.js'
import type { Checkout } from './checkout.js'

const LISTED = 3

const remedyFor = ({ release }: Checkout): string =>
  `Check out the commit that release ${release.manifest.release} was built from, and install its packages.`

const listed = (names: string[]): string =>
  names.slice(0, LISTED).join(', ') + (names.length > LISTED ? ` and ${names.length - LISTED} more` : '')

/** Another app is an error. Another commit is a warning, as its toolchain may well be the same. */
export function checkFit(checkout: Checkout, namespace: string | undefined): Diagnostic[] {
  const { manifest, exposed } = checkout.release
  const report = (message: string): Diagnostic => errorAt('checkout', '.', START, message)
  const otherApp = (cause: string): Diagnostic[] => [
    report(
      `The checkout does not fit the manifest: ${cause}.\nGive --project the folder of the app that release ${manifest.release} is of.`,
    ),
  ]
  if (namespace !== manifest.namespace)
    return otherApp(`it builds "${namespace ?? ''}", and the manifest is of "${manifest.namespace}"`)

  const sources = exposed
    .filter(({ file, path }) => file && !path.includes('?'))
    .map((module) => ({ ...module, text: readSource(checkout.fileNamed(module.file!)) }))
  if (sources.length && sources.every(({ text }) => text === undefined))
    return otherApp(`it has none of the exposed modules, such as ${sources[0]!.file}`)
  const differing = sources.filter(({ text, hash }) => text === undefined || digest(text) !== hash)
  const packages = Object.entries(manifest.bundled?.packages ?? {}).flatMap(([name, versions]) => {
    const other = otherVersion(checkout, checkout.fileNamed(`${name}/package.json`))
    // The version at the top may be a tool's, while the bundle's is inside the package that needs it.
    return other && !versions.every((version) => checkout.nestedVersions(name).includes(version)) ? other : []
  })
  const causes = [
    differing.length ? `${listed(differing.map(({ file }) => file!))} changed` : [],
    packages.length ? `it has ${listed(packages)}` : [],
  ].flat()
  if (!causes.length) return []
  return [
    asWarning(
      report(`The checkout does not fit the manifest: ${causes.join(', and ')}.\n${remedyFor(checkout)}`),
    ),
  ]
}

function otherVersion(checkout: Checkout, file: string): string | undefined {
  const owner = checkout.ownerOf(file)
  const versions = owner && own(checkout.release.manifest.bundled?.packages, owner.name)
  if (!owner?.version || !versions || versions.includes(owner.version)) return undefined
  return `${owner.name} ${owner.version} in place of ${versions.join(' or ')}`
}

/** Why a file must not be copied into a script, if the release has another version of it. */
export function misfitOf(checkout: Checkout, file: string): string | undefined {
  const bundled = checkout.bundled(file)
  if (typeof bundled !== 'object') return undefined
  const changed =
    bundled.hash && bundled.hash !== digest(readSource(file) ?? '') && `a changed ${checkout.nameOf(file)}`
  const cause = changed || (bundled.installed && otherVersion(checkout, file))
  return cause
    ? `The checkout does not fit the manifest: this import needs a copy, and it has ${cause}.\n${remedyFor(checkout)}`
    : undefined
}
