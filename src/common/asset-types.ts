/** The images and fonts that an override folder may hold, by extension. */
const MEDIA_TYPES: Record<string, string> = {
  apng: 'image/apng',
  avif: 'image/avif',
  bmp: 'image/bmp',
  cur: 'image/x-icon',
  gif: 'image/gif',
  ico: 'image/x-icon',
  jfif: 'image/jpeg',
  jpeg: 'image/jpeg',
  jpg: 'image/jpeg',
  jxl: 'image/jxl',
  png: 'image/png',
  svg: 'image/svg+xml',
  webp: 'image/webp',
  eot: 'application/vnd.ms-fontobject',
  otf: 'font/otf',
  ttf: 'font/ttf',
  woff: 'font/woff',
  woff2: 'font/woff2',
}

/** The path of an image or a font, with or without a query that only says how to make its URL. */
export const ASSET_REQUEST = new RegExp(
  String.raw`\.(${Object.keys(MEDIA_TYPES).join('|')})(?:\?(?:url|inline|no-inline)(?:&(?:url|inline|no-inline))*)?$`,
  'i',
)

/** Nothing for a file that is neither an image nor a font. */
export const mediaTypeOf = (path: string): string | undefined =>
  MEDIA_TYPES[ASSET_REQUEST.exec(path)?.[1]!.toLowerCase() ?? '']
