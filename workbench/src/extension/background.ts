/** The service worker. It opens the editor, and ends a preview when its editor closes. It never sees the token. */
import { removeAllStartupScripts, removeStartupScript } from './startup-script.js'

chrome.action.onClicked.addListener(({ id: tabId }) => {
  if (tabId === undefined) return
  // Neither is awaited, as the panel opens only within the click.
  void chrome.sidePanel.setOptions({ tabId, path: `extension.html?tab=${tabId}` })
  void chrome.sidePanel.open({ tabId })
})

// Only the extension's own pages can connect: it has no content script, and takes no external connection.
chrome.runtime.onConnect.addListener((port) =>
  port.onDisconnect.addListener(() => void removeStartupScript(Number(port.name))),
)

chrome.runtime.onStartup.addListener(() => void removeAllStartupScripts())
