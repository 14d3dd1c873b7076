// Preloaded into a process that should believe it is TEST_DAY.
const offset = Date.parse(`${process.env.TEST_DAY}T12:00:00Z`) - Date.now();
const RealDate = Date;

globalThis.Date = new Proxy(RealDate, {
  construct: (target, args, newTarget) =>
    Reflect.construct(target, args.length > 0 ? args : [RealDate.now() + offset], newTarget),
  get: (target, key) => (key === 'now' ? () => RealDate.now() + offset : target[key]),
});
