// A Vite plugin: importing a .wat file gives the bytes of its WebAssembly module.
import loadWabt from 'wabt';

export function wat() {
  return {
    name: 'wat',
    async transform(text, path) {
      if (!path.endsWith('.wat')) return undefined;
      const module = (await loadWabt()).parseWat(path, text);
      module.validate();
      return { code: `export default new Uint8Array([${module.toBinary({}).buffer}]);`, map: null };
    },
  };
}
