/** All that needs a parser. It is imported on first use, so that the other bundlers' entry points do not load it. */
export { createPlan, emptyPlan } from './plan.js'
export { rolldownGraph } from './rolldown-graph.js'
export { rollupGraph } from './rollup-graph.js'
export { transformCommonjs, transformModule } from './transform.js'
export { devGraph } from './dev-graph.js'
