// For the benchmark's floor: the least that any loader costs.
module.exports = (source) => source
