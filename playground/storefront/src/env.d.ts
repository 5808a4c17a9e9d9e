/** A build-time constant. */
declare const SHOP_VERSION: string

declare module '*.module.css' {
  const classes: Record<string, string>
  export default classes
}

declare module '*.svg' {
  const url: string
  export default url
}
