/** All that is known here of Vue's internals. It was read from Vue 3.5 and 3.6, and the tests pin it on those. */
import type * as Vue from 'vue'
import type { Exports } from '../../api.js'

type Hook = (...values: never[]) => unknown

export interface Instance extends Omit<Vue.ComponentInternalInstance, 'parent' | 'root' | 'type'> {
  type: Exports
  parent: Instance | null
  root: Instance
  render: (...values: unknown[]) => unknown
  provides: object
  inheritAttrs?: boolean
  scope: Vue.EffectScope
  /** Its hooks: before and after an update, before and after unmounting, and for errors below it. */
  bu: Hook[] | null
  u: Hook[] | null
  bum: Hook[] | null
  um: Hook[] | null
  ec: Hook[] | null
}

/** How Vue says, in development and in production, that an error came from an event handler. */
export const IN_HANDLER = /handler$|-[56]$/

/** A vnode's flag for a component that `KeepAlive` holds, and that is to be put back rather than made. */
const KEPT_ALIVE = 512

export const isKnownVersion = (version: string): boolean => /^3\.[56]\./.test(version)

export const isVapor = (options: Exports): boolean => !!options.__vapor

/** `createApp` copies its root's options, and mounting gives a copy with no `render` a template. */
export const isCopyOf = ({ type }: Instance, options: Exports): boolean =>
  Object.keys(type).every((key) => type[key] === options[key] || (key === 'template' && !(key in options)))

export const isVNode = (value: Exports): value is Vue.VNode => !!value && !!value.__v_isVNode

export const scopeIdOf = (options: Exports): string | undefined => options.__scopeId

/** Outside production, `<script setup>` hands its template only the imports that the template used then. */
export const hasScriptSetup = ({ setupState }: Exports): boolean => !!setupState.__isScriptSetup

/** A template keeps its handlers and its static parts on the instance. */
export function replaceRender(instance: Instance, render: Instance['render']): void {
  Object.assign(instance, { renderCache: [], render })
  instance.proxy!.$forceUpdate()
}

/** Whether a Suspense boundary at or below a vnode waits to hydrate. */
export function isHydrating(vnode: Exports): boolean {
  if (!vnode) return false
  const { suspense, component, children } = vnode
  if (suspense) return suspense.isHydrating || isHydrating(suspense.activeBranch)
  return component ? isHydrating(component.subTree) : Array.isArray(children) && children.some(isHydrating)
}

/** The public instance of the first component of that type at or below a vnode. */
export function findInstance(vnode: Exports, type: unknown): unknown {
  if (!isVNode(vnode)) return undefined
  if (vnode.type === type) return vnode.component?.proxy
  const below: unknown[] = vnode.component
    ? [vnode.component.subTree]
    : ([] as unknown[]).concat(vnode.children)
  return below.map((child) => findInstance(child, type)).find(Boolean)
}

/** Vue keeps what it has made of a component's options for each app. */
export function forgetOptions(app: Exports, options: object): void {
  for (const cache of [app.optionsCache, app.propsCache, app.emitsCache]) cache.delete(options)
}

/** The instances that are making the one which takes their place, each with its own vnode. */
const retiring = /* @__PURE__ */ new WeakMap<Instance, Vue.VNode>()

/**
 * Puts a new instance of `type` in an instance's place. Only its parent could do that, and that may be a `KeepAlive`, or
 * missing. So the instance renders its own vnode, which Vue then mounts anew, and drops out of the tree.
 */
export function remount(instance: Instance, type: Exports, blank: Vue.VNode): void {
  const { vnode, parent, bum, um, scope } = instance
  const heldType = vnode.type
  for (const hook of bum || []) hook()
  retiring.set(instance, vnode)
  Object.assign(instance, {
    vnode: blank,
    provides: parent ? parent.provides : Object.create((instance.appContext as Exports).provides),
    render: () => vnode,
    inheritAttrs: false,
    bu: null,
    u: null,
    ec: null,
  })
  Object.assign(vnode, { type, el: null, component: null, shapeFlag: vnode.shapeFlag & ~KEPT_ALIVE })
  // A component whose root is another of its kind must not be patched into that one.
  instance.subTree.key = Symbol()
  instance.update()
  vnode.type = heldType
  scope.stop()
  instance.isUnmounted = true
  for (const hook of um || []) hook()
}

/** Call it first in `setup`. If the instance takes another's place, it gets that one's parent, and gives that one. */
export function takePlace(instance: Instance): Instance | undefined {
  const previous = instance.parent!
  const vnode = retiring.get(previous)
  if (!vnode) return undefined
  instance.parent = previous.parent
  if (!previous.parent) instance.root = instance
  // With its vnode back, Vue tells the components above it of their new root element.
  previous.vnode = vnode
  return previous
}

/** Only the parent hears of an instance's own errors. It is asked before the parent's hooks. Gives the undoing. */
export function captureErrors(
  instance: Instance,
  listener: (error: unknown, isOwn: boolean, origin: string) => boolean | void,
): () => void {
  const holder = instance.parent || instance
  const isInside = (other: Instance | null): boolean =>
    !!other && (other === instance || isInside(other.parent))
  const hook = (error: unknown, source: { $: Instance } | null, origin: string): boolean | void =>
    source && isInside(source.$) ? listener(error, source.$ === instance, origin) : undefined
  holder.ec = [hook, ...(holder.ec || [])]
  return () => void (holder.ec = holder.ec && holder.ec.filter((other) => other !== hook))
}
