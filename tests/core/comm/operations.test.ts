import { emulatedAddonPath, useCudaEmulator } from "../../support/cuda-emulator.js";
import { describeOnRanks } from "../../support/ranks.js";

useCudaEmulator();

const tinyPieces = { KETWORK_COMM: '{"name":"mpi","pieceBytes":60}', PIECE_BYTES: "60", LARGE_BYTES: "1001" };

describeOnRanks(
  new URL("./operations.ranks.js", import.meta.url),
  [
    { launcher: "openmpi", ranks: 1 },
    { launcher: "openmpi", ranks: 2, env: tinyPieces },
    { launcher: "openmpi", ranks: 4 },
    { launcher: "mpich", ranks: 1 },
    { launcher: "mpich", ranks: 2 },
    { launcher: "mpich", ranks: 4, env: tinyPieces },
    { launcher: "threads", ranks: 3, env: tinyPieces },
    { launcher: "threads", ranks: 6 },
  ],
  { env: { KETWORK_CUDA_ADDON: emulatedAddonPath } },
);
