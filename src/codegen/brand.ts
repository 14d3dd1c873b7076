/** Marks our functions, so that `check` knows them under any name and from any copy of the package. */
const BRAND = Symbol.for('graphql-codegen-changelog');

export const branded = <T extends object>(ours: T): T => Object.assign(ours, { [BRAND]: true });

export const isBranded = (value: unknown): boolean => typeof value === 'function' && BRAND in value;
