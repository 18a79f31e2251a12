// Shares the search and the slices among ranks: mpirun -n 4 node --import tsx distributed.ts
import { getCommunicator } from "ketwork/comm";
import { contract, Network } from "ketwork/tensornet";
import { expression, operands } from "./four-tensors.js";

const comm = getCommunicator();
const automatic = await contract(expression, operands, { comm });

// The same by hand: rank 0 plans, and each rank takes a group of slices.
using planned = comm.rank === 0 ? await Network.create(expression, operands, { minSlices: comm.size }) : undefined;
using network = await Network.fromJSON(comm.broadcastValue(JSON.stringify(planned)));
const manual = await network.contract(operands, { slices: { start: comm.rank, step: comm.size } });
comm.allReduce(manual.data);

if (comm.rank === 0) console.log(`automatic: ${automatic.data[0].toFixed(8)}\nby hand: ${manual.data[0].toFixed(8)}`);
