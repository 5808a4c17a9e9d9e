/**
 * The variable behind an exposed module's first export starts as a function declaration that gives the module's
 * code. That is how a cycle gets at the code before the module has run, without an extra name in its namespace.
 */
export const CARRIER = '__overrides_first'

export const CARRIER_EXPORT = /\bexports(?:\.([\w$]+)|\[("[^"]*"|'[^']*')\]) ?= ?(__overrides_first[\w$]*);/

/** Outside ES output, Rollup exports a function declaration by value, even one that is reassigned. */
export const liveCarrier = (chunk: string): string =>
  chunk.replace(
    new RegExp(CARRIER_EXPORT, 'g'),
    (_, name: string | undefined, literal: string, variable: string) =>
      `Object.defineProperty(exports, ${name ? `"${name}"` : literal}, { enumerable: true, get: function () { return ${variable} } });`,
  )
