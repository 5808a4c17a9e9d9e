/** `overrides.styleRoot`. It only keeps the list of roots: each script moves its own styles. */
import type { AppRuntime, Runtime, StyleRoot } from '../api.js'
import { SCRIPTS, embeddingOf, type RemoveStyles } from '../embedding.js'

type WithScripts = Runtime & { [SCRIPTS]?: { scripts: Map<string, { removeStyles?: RemoveStyles }> } }

/** An older script tells in no other way that it has no styles. */
const doesNothing = (remove: RemoveStyles): boolean => /^\(\)\s*=>\s*\{\s*\}$/.test(String(remove))

// A root can be of another window, where `instanceof` fails.
const isRoot = (node: { nodeType?: number; host?: Element } | null | undefined): boolean =>
  node?.nodeType === 9 || (node?.nodeType === 11 && !!node.host)

export function createStyleRoot(runtime: WithScripts): AppRuntime['styleRoot'] {
  const { styleRoots, followers } = embeddingOf(runtime)
  const reported = new WeakSet<RemoveStyles>()
  let isListening = false

  function reportOlderScripts(): void {
    if (styleRoots.every((root) => root === document)) return
    runtime[SCRIPTS]?.scripts.forEach(({ removeStyles: remove }, name) => {
      if (!remove || remove.followsRoots || doesNothing(remove) || reported.has(remove)) return
      reported.add(remove)
      runtime.report(
        Error(
          `The overrides "${name}" were compiled before \`styleRoot\` existed, so their styles go to the page. Compile them again.`,
        ),
      )
    })
  }

  function changed(): void {
    followers.forEach((follow) => follow())
    reportOlderScripts()
  }

  return (root: StyleRoot) => {
    if (!isRoot(root))
      throw TypeError(
        `styleRoot got ${root}. Give it a shadow root or a document, such as \`element.getRootNode()\`.`,
      )
    if (!isListening) runtime.on('change', reportOlderScripts)
    isListening = true
    styleRoots.push(root)
    changed()

    let isUndone = false
    return () => {
      if (isUndone) return
      isUndone = true
      styleRoots.splice(styleRoots.indexOf(root), 1)
      changed()
    }
  }
}
