/** The members of a `Scope` that stand for globals, and for where the script is. */
import { assetUrl, besideScript } from '../asset-names.js'
import { guardLoop as startGuard } from '../loop-guard.js'
import type { Member } from '../script-data.js'

const promise: Member<'Promise'> = () => Promise
export { promise as Promise }

export const global: Member<'global'> = () => globalThis

export const meta: Member<'meta'> = (_, host) => ({ url: host.url, env: {} })

export const url: Member<'url'> = () => assetUrl

export const asset: Member<'asset'> = (_, host) => (relative) => besideScript(relative, host.url)

export const guardLoop: Member<'guardLoop'> = () => startGuard
