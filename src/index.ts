import plugin from "./plugin.js";

export default plugin;
// `require` of an ES module returns this export, so a CommonJS config needs no `.default`. TypeScript cannot parse it
// before 5.6, so package.json gives those versions the types of plugin.ts.
export { plugin as "module.exports" };
