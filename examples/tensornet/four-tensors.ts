// The network that the examples share: R[k,l] = A[a,b,c,d,e,f] B[b,g,h,e,i,j] C[m,a,g,f,i,k] D[l,c,h,d,j,m].
import { Tensor } from "ketwork";

export const expression = "abcdef,bgheij,magfik,lchdjm->kl";
export const shape = [6, 6, 6, 6, 6, 6];

/** Stands in for real data. */
export function sampleTensor(phase: number): Tensor<"real"> {
  const tensor = Tensor.real(shape);
  for (let n = 0; n < tensor.size; n++) tensor.data[n] = Math.sin(n * n + phase) / 20;
  return tensor;
}

export const operands = [0, 1, 2, 3].map(sampleTensor);
