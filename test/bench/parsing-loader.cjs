const { parseSync } = require('oxc-parser')

module.exports = (source) => (parseSync('view.js', source), source)
