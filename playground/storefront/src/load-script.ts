import { allowPreview, loadOverrides } from 'unplugin-overrides/runtime'

/** Decides this browser's side of a rollout. A shop with accounts would use the account's ID. */
function visitorKey(): string | undefined {
  try {
    return (localStorage.visitor ??= crypto.randomUUID())
  } catch {
    // Without storage, the visitor gets the stable version.
    return undefined
  }
}

export async function loadScript(container: HTMLElement): Promise<void> {
  // A shop that names its workbench can be previewed in that workbench's editor.
  const { workbench } = container.dataset
  if (workbench) await allowPreview(workbench)

  // The page has asked for the customer's script already. A failure is reported, and leaves the stock shop.
  const link = document.querySelector<HTMLLinkElement>('link#overrides')
  if (link) await loadOverrides(link.href, { report: true, visitor: visitorKey() })
}
