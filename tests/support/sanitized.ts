/** Whether the tests run under the sanitizers, whose own bookkeeping makes a figure of memory meaningless. */
export const isSanitized = process.env.LD_PRELOAD?.includes("asan") ?? false;
