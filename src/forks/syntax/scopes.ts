import { remember } from '../../common/remember.js'
import type { Node, Tree } from './tree.js'

/** Which declaration each name in a tree refers to. */
export class Scopes {
  private readonly declared = new Map<Node, Map<string, Node[]>>()
  readonly uses: Node[] = []

  constructor({ nodes }: Tree) {
    for (const node of nodes) {
      if (node.name?.role === 'use') this.uses.push(node)
      if (node.name?.role !== 'declaration') continue
      const names = remember(this.declared, node.name.scope!, () => new Map<string, Node[]>())
      remember(names, node.name.text, () => []).push(node)
    }
  }

  declarationOf({ parent, name }: Node): Node | undefined {
    for (let scope = parent; scope; scope = scope.parent) {
      const found = this.declared.get(scope)?.get(name!.text)
      if (found) return found[0]
    }
    return undefined
  }

  /** The declarations of each name in each scope. */
  *declarations(): Iterable<Node[]> {
    for (const names of this.declared.values()) yield* names.values()
  }

  get unbound(): Node[] {
    return this.uses.filter((use) => !this.declarationOf(use))
  }
}

const scopes = new WeakMap<Tree, Scopes>()

export const scopesOf = (tree: Tree): Scopes => remember(scopes, tree, () => new Scopes(tree))
