import type { Workspace } from './workspace.js'

export interface PageStatus {
  tone: 'good' | 'waiting' | 'warning' | 'error'
  text: string
  offerReload?: boolean
  offerRetry?: boolean
}

const SHOWING = {
  draft: 'Showing the draft',
  published: 'Showing what is published',
  off: 'Showing the app with no overrides',
}

/** What the page shows, or why it does not show what was asked for. */
export function pageStatus(workspace: Workspace): PageStatus {
  const { preview, mode } = workspace
  const { id, label, manifest } = workspace.release.value
  const runtimes = preview.runtimes.value
  const onPage = workspace.pageRelease.value
  const warning = (text: string): PageStatus => ({ tone: 'warning', text })

  const fault = workspace.compileFault.value
  if (fault) return { tone: 'error', text: `The draft could not be compiled. ${fault}`, offerRetry: true }
  if (!runtimes) return { tone: 'waiting', text: 'Waiting for the page' }
  if (!runtimes.length) return warning('No app on this page was built with unplugin-overrides.')
  if (onPage === undefined) {
    const found = runtimes.map(({ namespace }) => `"${namespace}"`).join(', ')
    return warning(`This page runs ${found}, and the workbench holds "${manifest.namespace}".`)
  }
  if (workspace.releaseFault.value) return warning(workspace.releaseFault.value)
  if (onPage !== id) {
    if (!workspace.pinned.value && workspace.mergedFor.value)
      return warning(
        `The draft was merged for release ${label || id}, which this page does not run yet. To see edits, choose the page's release under the list.`,
      )
    return workspace.pinned.value
      ? warning(`The page runs release ${onPage}, so edits for ${id} do not show in it.`)
      : { tone: 'waiting', text: `Loading release ${onPage}` }
  }
  if (preview.picking.value)
    return { tone: 'waiting', text: 'Click on a part of the page to open its module. Escape cancels.' }
  if (workspace.compiling.value) return { tone: 'waiting', text: "Compiling with the app's toolchain" }
  if (preview.isSilent.value)
    return { tone: 'error', text: 'The page does not answer. Look for code that never ends.' }
  const blank = preview.blank.value
  if (blank?.error) {
    const text = `The page is blank after an error, and reloads with your next edit. ${blank.error}`
    return { tone: 'error', text, offerReload: true }
  }
  if (!workspace.compiles.value)
    return { tone: 'error', text: 'It does not compile. The page keeps the last good version.' }

  const thrown = preview.thrown.value
  if (thrown.some(({ undone }) => undone))
    return { tone: 'error', text: 'It threw. The page keeps the last good version.' }
  if (thrown.length) return { tone: 'error', text: 'It threw in the page.', offerReload: true }
  if (blank) return { tone: 'waiting', text: 'The page is blank' }
  const copiers = workspace.needReload.value
  if (copiers.length) {
    const text = `${copiers.join(', ')} copied the old version at start-up, and needs a reload to see this change.`
    return { ...warning(text), offerReload: true }
  }
  const stale = preview.stale.value.join(', ')
  if (stale) return { ...warning(`${stale} needs a reload to change everywhere.`), offerReload: true }
  return preview.shown.value
    ? { tone: 'good', text: SHOWING[mode.value] }
    : { tone: 'waiting', text: 'Applying' }
}
