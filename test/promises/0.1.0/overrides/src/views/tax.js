export default (amount) => amount * 0.1
