/** A sender that posts each message once, to the replicas in turn. Only an answer of 202 or 422 binds Weir. */
export const sender = {
  partitioned: false,
  perSecond: 400,
  /** Nothing waits in this source, and nothing comes from it twice. */
  keepsNothing: true,

  async source(name, { numbering, replicas }) {
    let answered = -1;
    let posted = -1;
    async function post(number, to) {
      const init = {
        method: "POST",
        body: numbering.textOf(number),
        headers: { "content-type": "application/json" },
      };
      const response = await fetch(`${to.url}/${name}`, init);
      await response.arrayBuffer();
      return response.status === 202 || response.status === 422;
    }
    return {
      address: { address: `listen:/${name}` },
      async send(numbers) {
        const running = replicas().filter(({ isRunning }) => isRunning);
        if (running.length === 0) return [];
        posted = numbers.at(-1);
        const posts = numbers.map((number) =>
          post(number, running[number % running.length]).catch(() => false),
        );
        const taken = await Promise.all(posts);
        if (!taken.includes(false)) answered = posted;
        return numbers.filter((_, at) => taken[at]);
      },
      backlog: async () => 0,
      mark() {
        const marked = posted;
        return async () => answered > marked;
      },
      remove: async () => {},
    };
  },
};
