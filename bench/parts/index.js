/** In the order in which they run. Each loads only when asked for. */
export const PARTS = {
  enforcer: async () => (await import("./enforcer.js")).enforcer,
  throughput: async () => (await import("./throughput.js")).throughput,
  latency: async () => (await import("./latency.js")).latency,
  idle: async () => (await import("./idle.js")).idle,
  scale: async () => (await import("./scale.js")).scale,
  soak: async () => (await import("./soak.js")).soak,
};
