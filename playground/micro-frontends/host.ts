/** The page that embeds both apps. It starts them one after the other, so the same one fails every time. */
import './host.css'

function start(slot: HTMLElement): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      observer.disconnect()
      removeEventListener('unhandledrejection', showCrash)
      resolve()
    }
    const showCrash = ({ reason }: PromiseRejectionEvent): void => {
      slot.role = 'alert'
      slot.replaceChildren(
        Object.assign(document.createElement('h2'), { textContent: `The ${slot.id} app crashed` }),
        Object.assign(document.createElement('code'), { textContent: String(reason) }),
      )
    }
    const observer = new MutationObserver(end)
    observer.observe(slot, { childList: true })
    addEventListener('unhandledrejection', showCrash)
    document.head.append(Object.assign(document.createElement('script'), { src: slot.dataset.script }))
  })
}

async function startAll(): Promise<void> {
  for (const slot of document.querySelectorAll<HTMLElement>('[data-script]')) await start(slot)
}

void startAll()
