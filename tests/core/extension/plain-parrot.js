import { LOGGER, z } from "ketwork/plugin";
import { parrots } from "./parrots.js";

export const plainJavaScript = parrots.provide("mimic", {
  summary: "Mimics.",
  options: z.object({ times: z.int().default(2) }),
  create(phrase, options, { resolve }) {
    resolve(LOGGER).info("hatched");
    return { speak: () => `${resolve(parrots.token).get("grey-parrot", phrase, options).speak()}!` };
  },
});
