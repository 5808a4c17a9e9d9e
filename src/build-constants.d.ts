/** Constants that scripts/build.js puts in. */

// The runtime is built once for each set of these, so that an app carries only what it can use.
/** For engines without `Reflect` and `Proxy`. */
declare const ES5: boolean
/** The app has an exposed or importable module with top-level await. */
declare const TLA: boolean
/** The app has an exposed module whose exports are not just a fixed list of names. */
declare const COMMONJS: boolean
/** In a scope-hoisted bundle, an exposed module passes on another's exports. */
declare const FORWARDS: boolean
/** There, one is in or below a cycle. */
declare const CYCLES: boolean
/** A framework's layer holds what keeps state across versions, which compiled scripts otherwise bring. */
declare const KEEPER: boolean
/** With a framework: hot updates may bring new originals. */
declare const DEVELOPMENT: boolean

/** The URL of the `dist` folder, with its final slash. */
declare const DIST_URL: string
