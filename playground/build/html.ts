import type { Output } from './bundler.js'

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)

/** The tags that load a build from a page in its folder. */
export const assetTags = ({
  scripts,
  styles,
  isModule,
}: Pick<Output, 'scripts' | 'styles' | 'isModule'>): string =>
  [
    ...styles.map((file) => `<link rel="stylesheet" href="${escapeHtml(file)}">`),
    ...scripts.map(
      (file) => `<script ${isModule ? 'type="module"' : 'defer'} src="${escapeHtml(file)}"></script>`,
    ),
  ].join('\n')

/** `head` and `body` are HTML. */
export const htmlPage = (title: string, head: string, body: string): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
${head}
</head>
<body>
${body}
</body>
</html>
`
