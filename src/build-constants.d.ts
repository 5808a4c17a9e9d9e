/** Constants that scripts/build.js puts in. */

// The runtime is built once for each set of these, so that an app carries only what it can use.
/** For engines without `Reflect` and `Proxy`. */
declare const ES5: boolean
/** The app has an exposed or importable module with top-level await. */
declare const TLA: boolean
/** The app has an exposed module whose exports are not just a fixed list of names. */
declare const COMMONJS: boolean
/** The plugin's `framework` option. */
declare const FRAMEWORK: 'react' | 'vue' | ''
/** With React: the app may expose a class, or hand an exposed component to a function that calls it. */
declare const WRAPPERS: boolean
/** With a framework: hot updates may bring new originals. */
declare const DEVELOPMENT: boolean

/** The URL of the `dist` folder, with its final slash. */
declare const DIST_URL: string
