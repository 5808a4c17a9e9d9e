/** A script holds those of these that its code names. */
export * from './data-files.js'
export * from './environment.js'
export * from './exports.js'
export * from './helpers.js'
export * from './imports.js'
