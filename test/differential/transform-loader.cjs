module.exports = function (source) {
  return source.replaceAll(this.getOptions().text, 'transformed')
}
