export default {
  entries: ["assembly/__tests__/*.spec.ts"],
  disclude: [/node_modules/],
  instantiate(memory, createImports, instantiate, binary) {
    const transformOnHost = () => {
      throw new Error("The kernel tests use only sizes that the SIMD transform takes.");
    };
    return instantiate(binary, createImports({ env: { memory }, fft: { transformOnHost } }));
  },
};
