// Compiled once the example plugins are installed; never run. Their option types come without their code.
import { getDecoder } from "ketwork/qec";
import { optimizers } from "ketwork/solvers";
import type {} from "ketwork-plugin-cma-es";
import type {} from "ketwork-plugin-union-find";

optimizers.get("cma-es", { population: 8 });
getDecoder("union-find", [[1]], { device: "cpu" });
// @ts-expect-error An option's type follows the name.
optimizers.get("cma-es", { population: "8" });
// @ts-expect-error There is no such device.
getDecoder("union-find", [[1]], { device: "gpu" });
