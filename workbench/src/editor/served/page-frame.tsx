import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { FrameLink } from './frame-link.js'

/** With `width`, the page lays itself out at that many pixels, and is scaled down where the pane has fewer. */
export function PageFrame({ link, width }: { link: FrameLink; width?: number }) {
  const stage = useRef<HTMLDivElement>(null)
  const [room, setRoom] = useState(0)
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setRoom(entry!.contentRect.width))
    observer.observe(stage.current!)
    return () => observer.disconnect()
  }, [])
  const scale = width && room ? Math.min(1, room / width) : 1

  return (
    <div class="page-frame" ref={stage}>
      <iframe
        key={link.loads.value}
        ref={(frame) => void (frame && (link.frame = frame))}
        title="The page"
        src={link.address.value}
        sandbox="allow-scripts allow-same-origin allow-forms allow-popups allow-modals"
        style={width ? { width: `${width}px`, height: `${100 / scale}%`, scale: String(scale) } : undefined}
        onLoad={() => link.loaded()}
      />
    </div>
  )
}
