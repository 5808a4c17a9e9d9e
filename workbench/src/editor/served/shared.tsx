/** The page that a shared link opens. It frames the tenant's site, as the editor does, and has no token. */
import { signal } from '@preact/signals'
import { render } from 'preact'
import type { ErrorBody, SharedRevision } from '../../api-types.js'
import { Preview } from '../preview/preview.js'
import type { PageStatus } from '../state/page-status.js'
import { requireOtherOrigin } from '../state/web-address.js'
import '../styles/index.css'
import { Empty, Loading } from '../ui/parts/states.js'
import { Time } from '../ui/parts/time.js'
import { FrameLink } from './frame-link.js'
import { linkStatus } from './link-status.js'
import { PageFrame } from './page-frame.js'

const RECHECK_MS = 30_000

const link = new FrameLink()
const preview = new Preview(link)
const shared = signal<SharedRevision | undefined>(undefined)
const fault = signal<string | undefined>(undefined)

class Refused extends Error {}

async function ask(release: string | undefined): Promise<SharedRevision> {
  const response = await fetch(`../shared${release ? `?release=${encodeURIComponent(release)}` : ''}`, {
    headers: { authorization: `Bearer ${encodeURIComponent(location.hash.slice(1))}` },
  })
  if (response.ok) return response.json()
  const { error } = (await response.json()) as ErrorBody
  throw new ([401, 410].includes(response.status) ? Refused : Error)(error.message)
}

function close(error: Error): void {
  fault.value = error.message
  preview.close()
}

async function show(release?: string): Promise<void> {
  const revision = await ask(release)
  requireOtherOrigin(revision.page, location.href)
  shared.value = revision
  await preview.show({
    script: revision.script,
    folder: {},
    manifest: revision,
    sourceMap: async () => undefined,
  })
  // The page's release is known only once it has answered, and the script must be there before the app starts.
  if (release) await preview.reload()
  else link.open(revision.page)
}

function statusOf({ namespace }: SharedRevision): PageStatus {
  const [thrown] = preview.thrown.value
  const runtimes = preview.runtimes.value
  if (linkStatus(link))
    return { tone: 'warning', text: 'This page cannot be previewed, so it shows what is published.' }
  if (runtimes && !runtimes.some((runtime) => runtime.namespace === namespace))
    return { tone: 'warning', text: 'The app is not on this page.' }
  if (thrown) return { tone: 'error', text: `It threw: ${thrown.message}` }
  const blank = preview.blank.value
  if (blank)
    return blank.error
      ? { tone: 'error', text: `The page is blank: ${blank.error}` }
      : { tone: 'waiting', text: 'The page is blank' }
  return preview.shown.value
    ? { tone: 'good', text: 'Showing the revision' }
    : { tone: 'waiting', text: 'Waiting for the page' }
}

function SharedPage() {
  if (fault.value) {
    return (
      <Empty icon="lock" title="This preview cannot be shown">
        <p>{fault.value}</p>
      </Empty>
    )
  }
  if (!shared.value || !link.address.value) return <Loading>Loading the preview</Loading>
  const { name, revision, expires } = shared.value
  const { tone, text } = statusOf(shared.value)
  return (
    <>
      <header class="shared-bar">
        <img src="icon.svg" alt="" />
        <h1>{`${name}, revision ${revision}`}</h1>
        <span class="hint">
          A preview, until <Time time={expires} />
        </span>
        <span class={`dotted ${tone}`} role="status" aria-label="Page" title={linkStatus(link)?.text}>
          {text}
        </span>
      </header>
      <PageFrame link={link} />
    </>
  )
}

preview.runtimes.subscribe((runtimes) => {
  const onPage = runtimes?.find(({ namespace }) => namespace === shared.peek()?.namespace)?.release
  if (onPage && onPage !== shared.peek()!.release) show(onPage).catch(close)
})
show().catch(close)
// A link that has ended closes in windows that have it open, too.
setInterval(
  () =>
    fault.peek() || ask(shared.peek()?.release).catch((error) => error instanceof Refused && close(error)),
  RECHECK_MS,
)
addEventListener('hashchange', () => location.reload())

const root = document.getElementById('editor')!
root.replaceChildren()
render(<SharedPage />, root)
