/** `discover:./folder` gives the exports of every non-test module under that folder, sorted by path. */
declare module 'discover:*' {
  const modules: Record<string, unknown>[];
  export default modules;
}
