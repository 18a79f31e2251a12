import { type Plugin, registerBuiltIns } from "../core/extension/index.js";
import { packageRoot } from "../native/addon.js";
import { watchForEarlyFailure } from "../native/comm/early-exit.js";
import auto from "../plugins/backends/auto/index.js";
import cuda from "../plugins/backends/cuda/index.js";
import densityMatrix from "../plugins/backends/density-matrix/index.js";
import distributed from "../plugins/backends/distributed/index.js";
import mps from "../plugins/backends/mps/index.js";
import stabilizer from "../plugins/backends/stabilizer/index.js";
import statevector from "../plugins/backends/statevector/index.js";
import tensornet from "../plugins/backends/tensornet/index.js";
import builtinChemistry from "../plugins/chemistry-drivers/builtin/index.js";
import pyscf from "../plugins/chemistry-drivers/pyscf/index.js";
import codes from "../plugins/codes/index.js";
import comm from "../plugins/comm/index.js";
import contractionEngine from "../plugins/contraction-engines/native/index.js";
import beliefPropagation from "../plugins/decoders/belief-propagation/index.js";
import lookupTables from "../plugins/decoders/lut/index.js";
import matching from "../plugins/decoders/matching/index.js";
import slidingWindow from "../plugins/decoders/sliding-window/index.js";
import dynamicsEngine from "../plugins/dynamics-engines/native/index.js";
import fermionMappings from "../plugins/fermion-mappings/index.js";
import standardGradients from "../plugins/gradients/standard/index.js";
import integrators from "../plugins/integrators/index.js";
import linearAlgebra from "../plugins/linear-algebra/index.js";
import mappingEngine from "../plugins/mapping-engines/native/index.js";
import mpsEngine from "../plugins/mps-engines/native/index.js";
import fermionicPools from "../plugins/operator-pools/fermionic/index.js";
import qaoaPool from "../plugins/operator-pools/qaoa/index.js";
import adam from "../plugins/optimizers/adam/index.js";
import cobyla from "../plugins/optimizers/cobyla/index.js";
import lbfgs from "../plugins/optimizers/lbfgs/index.js";
import nelderMead from "../plugins/optimizers/nelder-mead/index.js";
import spsa from "../plugins/optimizers/spsa/index.js";
import pathFinders from "../plugins/path-finders/index.js";
import stabilizerEngine from "../plugins/stabilizer-engines/native/index.js";
import stateVectorEngine from "../plugins/statevector-engines/native/index.js";
import transports from "../plugins/transports/index.js";

/** Every built-in plugin. Listing one loads no addon: that waits until the plugin is asked for. */
const catalog: readonly Plugin[] = [
  auto,
  statevector,
  densityMatrix,
  cuda,
  distributed,
  mps,
  mpsEngine,
  linearAlgebra,
  lookupTables,
  stabilizer,
  stabilizerEngine,
  stateVectorEngine,
  codes,
  beliefPropagation,
  matching,
  slidingWindow,
  standardGradients,
  fermionicPools,
  qaoaPool,
  cobyla,
  lbfgs,
  nelderMead,
  adam,
  spsa,
  builtinChemistry,
  pyscf,
  fermionMappings,
  mappingEngine,
  dynamicsEngine,
  integrators,
  transports,
  comm,
  contractionEngine,
  tensornet,
  pathFinders,
];

// A bundle that has swallowed the package is told so now, and not by whatever would fail first.
packageRoot();
registerBuiltIns(catalog);
watchForEarlyFailure();
