export { default } from './adapters/webpack-like/loader.js'
