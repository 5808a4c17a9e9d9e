import { createRoot } from 'react-dom/client'
import { allowPreview, loadOverrides } from 'unplugin-overrides/runtime'
import './theme.css'
import { App } from './app'

async function boot(container: HTMLElement): Promise<void> {
  // A shop that names its workbench can be previewed in that workbench's editor.
  const { workbench } = container.dataset
  if (workbench) await allowPreview(workbench)

  // The server names the customer's script in the HTML. A failure is reported, and leaves the stock shop.
  const url = container.dataset.overrides
  if (url) await loadOverrides(url, { report: true })

  const root = createRoot(container)
  root.render(<App />)
}

void boot(document.getElementById('shop')!)
