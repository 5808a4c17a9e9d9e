/** An address that shows a folder's image. In an `<img>`, an SVG runs no script and loads nothing. */
export const imageUrl = (file: string, content: string): string =>
  file.endsWith('.svg') ? `data:image/svg+xml,${encodeURIComponent(content)}` : content
