/** The editor that the workbench serves, with the page in a frame beside the code. */
import type { Host } from '../host.js'
import { start } from '../start.js'
import { storeCredentials } from '../state/credentials.js'
import { readPreference, storePreference } from '../state/preferences.js'
import { parseAddress, requireOtherOrigin } from '../state/web-address.js'
import { App } from '../ui/app.js'
import { attempt } from '../ui/notices.js'
import { FrameLink } from './frame-link.js'
import { PreviewPane } from './preview-pane.js'

const workbench = new URL('..', location.href).href.replace(/\/$/, '')

/** The server's `previewUrl`. */
const template = await fetch('config.json')
  .then(async (response) => ((await response.json()) as { previewUrl?: string }).previewUrl)
  .catch(() => undefined)

const host: Host = {
  workbench,
  layout: 'beside',
  openPage(_, tenant) {
    const link = new FrameLink()
    const preference = `page ${workbench} ${tenant}`
    const configured = template?.replaceAll('{tenant}', encodeURIComponent(tenant))

    function go(typed: string): void {
      const { href } = parseAddress(typed.trim() || (configured ?? ''))
      requireOtherOrigin(href, workbench)
      storePreference(preference, href === configured ? undefined : href)
      link.open(href)
    }

    const first = readPreference(preference) ?? configured
    if (first) attempt(() => go(first))
    return { link, View: ({ workspace }) => <PreviewPane workspace={workspace} link={link} go={go} /> }
  },
}

// A sign-in link. Browsers send no fragment to any server, and it leaves the address bar here.
const token = new URLSearchParams(location.hash.slice(1)).get('token')
if (token) {
  storeCredentials({ url: workbench, token }, false)
  history.replaceState(null, '', location.pathname)
}

start(<App host={host} />)
