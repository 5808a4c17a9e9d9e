export { build, diff, trial, upgrade } from './server/compile/tasks.js'
