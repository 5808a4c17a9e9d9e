/** Stands for the release in a page. Written this way it does not match itself, where a bundle is inlined in that page. */
export const RELEASE_PLACEHOLDER: RegExp = /_{2}OVERRIDES_RELEASE_{2}/g

export const hasPlaceholder = (text: string): boolean => text.search(RELEASE_PLACEHOLDER) >= 0
