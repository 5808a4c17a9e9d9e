import type { ComponentChildren } from 'preact'
import { Button } from '../editor/ui/parts/button.js'
import { Icon } from '../editor/ui/parts/icon.js'
import { Empty } from '../editor/ui/parts/states.js'
import type { Access } from './access.js'
import { sitePattern } from './startup-script.js'

const OBSTACLES = {
  closed: ['The tab has closed', 'Your unsaved edits are kept. Open the editor on the site again to go on.'],
  hidden: [
    'The editor has no access to this page',
    "To edit here, click the extension's button in Chrome's toolbar. Your unsaved edits are kept.",
  ],
  unsupported: ['This is not a web page', 'Go to the site that you want to edit.'],
} as const

const Step = ({ done, title, children }: { done: boolean; title: string; children: ComponentChildren }) => (
  <li>
    <Icon name={done ? 'good' : 'lock'} />
    <div>
      <h2>{title}</h2>
      {done ? <p class="hint">Done</p> : children}
    </div>
  </li>
)

export function AccessSteps({ access }: { access: Access }) {
  if (!('origin' in access)) {
    const [title, text] = OBSTACLES[access.state]
    return (
      <Empty icon="page" title={title}>
        <p>{text}</p>
      </Empty>
    )
  }
  const { origin, site, userScripts } = access
  return (
    <main class="welcome">
      <section class="card">
        <img src="icon.svg" alt="" />
        <h1>Edit {new URL(origin).host}</h1>
        <ol class="steps">
          <Step done={userScripts} title="Allow user scripts">
            <p class="hint">
              Drafts run as user scripts. Switch on “Allow user scripts” in the extension's details, once.
            </p>
            <Button
              icon="external"
              onClick={() => chrome.tabs.create({ url: `chrome://extensions/?id=${chrome.runtime.id}` })}
            >
              Open the details
            </Button>
          </Step>
          <Step done={site} title="Allow this site">
            <p class="hint">
              The editor asks for each site, and runs drafts only in the tab that you open it on.
            </p>
            <Button
              kind="primary"
              onClick={() => chrome.permissions.request({ origins: [sitePattern(origin)] })}
            >
              Allow {new URL(origin).host}
            </Button>
          </Step>
        </ol>
      </section>
    </main>
  )
}
