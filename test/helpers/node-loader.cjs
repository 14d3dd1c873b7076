// Node's own loading, for the source while Vitest runs it. See `loadAsBuilt` in vitest.config.mjs.

exports.nativeImport = (url) => import(url);

/** What the build makes of `import()` of a package. */
exports.importByRequire = async (name) => {
  const loaded = require(name);
  return { default: loaded, ...loaded };
};
