import { useState } from 'preact/hooks'
import type { Link } from '../../../client.js'
import type { Workspace } from '../../state/workspace.js'
import { announce } from '../notices.js'
import { Button } from '../parts/button.js'
import { Callouts } from '../parts/callouts.js'
import { Dialog } from '../parts/dialog.js'
import { Expiry, ExpiryField, isValid, readExpiry } from '../parts/expiry.js'
import { Secret } from '../parts/secret.js'
import { useLoad } from '../parts/use-load.js'
import { useSession } from '../session.js'
import { withSave } from './commands.js'
import { useView } from './use-view.js'

export function ShareDialog({ workspace, onClose }: { workspace: Workspace; onClose(): void }) {
  const session = useSession()
  const { client, copy, preview } = workspace
  const { value, reload } = useLoad(() => client.links(copy.id), [copy])
  const [page] = useState(preview.link.address?.peek())
  const links = value?.items.filter(isValid) ?? []

  const [view, withView] = useView(copy)

  const run = withView((form) =>
    withSave(session, workspace, async () => {
      const revision = await copy.save('Before sharing a link', view)
      const release = workspace.releaseFault.peek() ? undefined : workspace.pageRelease.peek()
      const link = await client.createLink(copy.id, { revision, expires: readExpiry(form), page, release })
      session.ask((close) => (
        <Dialog title={`A link to revision ${revision}`} onClose={close}>
          <Secret label="Link" text={client.linkUrl(link)} />
          <Callouts warnings={link.warnings?.map(({ message }) => message) ?? []} />
        </Dialog>
      ))
    }),
  )
  const revoke = ({ id }: Link) =>
    announce(client.revokeLink(copy.id, id).then(() => (reload(), 'The link is revoked.')))

  return (
    <Dialog title="Share the draft" submit={{ label: 'Create a link', run }} onClose={onClose}>
      <p>
        Whoever has the link sees this revision on the real page. It needs no token, and allows nothing else.
        It ends with your token, at the latest.
      </p>
      {copy.dirty.value && <p>Your unsaved edits are saved first.</p>}
      {workspace.diagnostics.value.some(({ severity }) => severity === 'error') && (
        <p class="callout warning">
          The draft does not compile, so the link would show nothing. Mend it first.
        </p>
      )}
      <ExpiryField days={[1, 7, 30]} chosen={7} />
      <ul class="change-list" aria-label="Links">
        {links.map((link) => (
          <li key={link.id}>
            <span>
              Revision {link.revision}, by {link.author}
              <span class="hint">
                Until <Expiry {...link} />
              </span>
            </span>
            <Button onClick={() => revoke(link)}>Revoke</Button>
          </li>
        ))}
      </ul>
    </Dialog>
  )
}
