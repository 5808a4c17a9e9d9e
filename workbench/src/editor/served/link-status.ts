import type { PageStatus } from '../state/page-status.js'
import type { FrameLink } from './frame-link.js'

/** What keeps the page from being reached, if anything does. */
export function linkStatus({ address, fault: { value: fault } }: FrameLink): PageStatus | undefined {
  if (!address.value) return { tone: 'waiting', text: 'No page is open' }
  if (!fault) return undefined
  const text =
    fault.kind === 'elsewhere'
      ? `The page has moved to ${fault.origin}. Enter an address there to preview it.`
      : fault.kind === 'refused'
        ? "The page's CSP refuses the draft. Give allowPreview the page's nonce, or allow blob: scripts."
        : `The page has not answered. It must call allowPreview('${location.origin}'), and let that origin frame it. The extension needs neither.`
  return { tone: 'warning', text }
}
