module.exports = (condition, message = 'assertion failed') => {
  if (!condition) throw new Error(message);
};
