/** Keeps a script's styles in the app's style roots as those come and go, and in the page while there is none. */
import type { Runtime, StyleRoot } from '../../../runtime/api.js'
import { embeddingOf } from '../../../runtime/embedding.js'

type Add<Place> = (place: Place) => () => void

export const documentOf = (root: StyleRoot): Document => root.ownerDocument ?? (root as Document)

/** Gives the function that sets which places have something. */
function keepIn<Place>(add: Add<Place>): (places: Place[]) => void {
  const removers = new Map<Place, () => void>()
  return (places) => {
    removers.forEach((remove, place) => {
      if (places.includes(place)) return
      removers.delete(place)
      remove()
    })
    for (const place of places) if (!removers.has(place)) removers.set(place, add(place))
  }
}

/**
 * Returns the function that takes everything away.
 * @param addAround For each document that holds a root without being one.
 */
export function followRoots(runtime: Runtime, add: Add<StyleRoot>, addAround: Add<Document>): () => void {
  const { styleRoots, followers } = embeddingOf(runtime)
  const [setRoots, setDocuments] = [keepIn(add), keepIn(addAround)]
  function follow(): void {
    const roots = styleRoots.length ? styleRoots : [document]
    setRoots(roots)
    setDocuments(roots.map(documentOf).filter((around) => !roots.includes(around)))
  }
  follow()
  followers.add(follow)
  return () => {
    followers.delete(follow)
    setRoots([])
    setDocuments([])
  }
}
