module.exports = (amount) => amount * 0.2
