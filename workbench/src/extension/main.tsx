/** The editor in the extension's side panel or window, working on one tab. */
import type { Host } from '../editor/host.js'
import { start } from '../editor/start.js'
import { requireOtherOrigin } from '../editor/state/web-address.js'
import { App } from '../editor/ui/app.js'
import { Loading } from '../editor/ui/parts/states.js'
import { AccessSteps } from './access-steps.js'
import { watchAccess } from './access.js'
import { TabBar } from './tab-bar.js'
import { TabLink } from './tab-link.js'

const tabId = Number(new URLSearchParams(location.search).get('tab'))
const access = watchAccess(tabId)

const hostFor = (origin: string): Host => ({
  site: origin,
  layout: 'bar',
  openPage(workbench) {
    requireOtherOrigin(origin, workbench)
    return {
      link: new TabLink(tabId, origin),
      View: ({ workspace }) => <TabBar workspace={workspace} origin={origin} />,
    }
  },
})

function Extension() {
  const { value } = access
  if (!value) return <Loading>Looking at the tab</Loading>
  // Each site starts afresh, with the tenant that was chosen for it.
  return value.state === 'granted' ? (
    <App key={value.origin} host={hostFor(value.origin)} />
  ) : (
    <AccessSteps access={value} />
  )
}

start(<Extension />)
