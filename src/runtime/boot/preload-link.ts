/** Lets `loadOverrides` use the request that a page began with `<link rel="preload">`. */
import { RELEASE_PLACEHOLDER, hasPlaceholder } from '../release-placeholder.js'

const preloadLinks = (): HTMLLinkElement[] => [
  ...document.querySelectorAll<HTMLLinkElement>('link[rel~=preload][as=script]'),
]

/** A page that did not go through the build still gets its overrides, a request later. */
export function withRelease(url: string | object, release: string): string | object {
  const unfilled = [String(url), ...preloadLinks().map(({ href }) => href)].find(hasPlaceholder)
  if (!unfilled || !release) return url
  console.warn(
    `The build did not put the release in ${unfilled}, so the overrides load late. Let the bundler write this page, or fill in the manifest's \`release\`.`,
  )
  const isText = typeof url === 'string' || url instanceof URL
  return isText ? String(url).replace(RELEASE_PLACEHOLDER, release) : url
}

/** A browser hands a preloaded response only to a request that is made in the same way. */
export function matchPreload(script: HTMLScriptElement): void {
  const link = preloadLinks().find(({ href }) => href === script.src)
  if (!link) return
  script.crossOrigin ??= link.crossOrigin
  script.integrity ||= link.integrity
  script.referrerPolicy = link.referrerPolicy || script.referrerPolicy
  if (script.crossOrigin !== link.crossOrigin || script.integrity !== link.integrity)
    console.warn(
      `The overrides at ${script.src} load twice. With \`report\` their preload link needs crossorigin, and with \`integrity\` that hash too.`,
    )
}
