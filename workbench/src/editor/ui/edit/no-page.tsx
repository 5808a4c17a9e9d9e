import { signal } from '@preact/signals'
import type { HostPage } from '../../host.js'
import { PageStatusLine } from './page-controls.js'

const text = 'No preview, as this tab is the site of another tenant.'

/** For a tenant that an admin opened from the fleet's lists. */
export const noPage: HostPage = {
  link: { document: signal(undefined), async setStartup() {}, reload() {}, close() {} },
  View: ({ workspace }) => (
    <section class="tab-bar" aria-label="Preview">
      <PageStatusLine workspace={workspace} instead={{ tone: 'waiting', text }} />
    </section>
  ),
}
