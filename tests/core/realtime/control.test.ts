import { backends, channels, kernel, NoiseModel, op, parseQasm } from "ketwork";
import { Parameter, ParameterTable, SimulatedController } from "ketwork/realtime";
import { describe, expect, test } from "vitest";
import { range } from "../../support/decoding.js";
import { failure } from "../../support/failure.js";
import { linkPair } from "../../support/links.js";

const on = (count, body) => kernel((k) => body(k, k.qubits(count)))();
const simulators = ["auto", "statevector", "density-matrix", "stabilizer", "mps", "tensornet"];

describe("a simulated controller", () => {
  test.each(simulators.filter((name) => backends.isRegistered(name)))("keeps its state on %s", (backend) => {
    using controller = new SimulatedController({ backend, seed: 3 });
    const outcomes = range(12).map(() => {
      controller.reset();
      controller.run(on(1, (k, q) => k.h(q[0])));
      controller.run(on(3, (k, q) => k.cx(q[0], q[2])));
      const first = controller.run(on(1, (k, q) => k.mz(q))).integer();
      expect(controller.run(on(3, (k, q) => k.mz(q, "all"))).integer("all")).toBe(5 * first);
      const fixed = controller.run(on(3, (k, q) => k.measure(q[2]) && (k.x(q[0]) ?? true)));
      expect([fixed.value, controller.run(on(3, (k, q) => k.mz(q))).integer()]).toEqual([first === 1, 4 * first]);
      return first;
    });
    expect([new Set(outcomes).size, controller.numQubits]).toEqual([2, 3]);
  });

  test.each([31, 32, 33, 53, 54, 65])("reads a register of %i bits exactly", (width) => {
    using controller = new SimulatedController({ backend: "stabilizer" });
    controller.run(on(width, (k, q) => k.x(q[0]) ?? k.x(q[width - 1])));
    const readout = controller.run(on(width, (k, q) => k.mz(q[1]) ?? k.mz(q, "wide")));
    expect(readout.bigint("wide")).toBe(2n ** BigInt(width - 1) + 1n);
    if (width <= 53) expect(readout.integer("wide")).toBe(2 ** (width - 1) + 1);
    else expect(() => readout.integer("wide")).toThrow(failure("LIMIT_EXCEEDED", /bigint/));
    expect(() => readout.bits("wild")).toThrow(failure("INVALID_ARGUMENT", /It has: wide/));
  });

  test("applies its noise model in every round, and repeats with its seed in both forms", async () => {
    const noise = new NoiseModel();
    noise.add("x", channels.bitFlip(0.2));
    const round = on(1, (k, q) => k.reset(q) ?? k.x(q[0]) ?? k.mz(q));
    using plain = new SimulatedController({ noise, seed: 0, backend: "statevector" });
    using promised = new SimulatedController({ noise, seed: 0, backend: "statevector" });
    const bits = range(1000).map(() => plain.run(round).integer());
    expect(Math.abs(bits.filter(Boolean).length - 800)).toBeLessThan(60);
    for (const bit of bits.slice(0, 30)) expect((await promised.runAsync(round)).integer()).toBe(bit);
  });

  test("takes a rule for a custom gate that only some programs have", () => {
    const noise = new NoiseModel();
    noise.add({ custom: "idle" }, channels.bitFlip(1));
    using controller = new SimulatedController({ noise });
    controller.run(on(1, (k, q) => k.unitary([1, 0, 0, 1], q, "idle")));
    expect(controller.run(on(1, (k, q) => k.mz(q))).integer()).toBe(1);
  });

  test("gives copies of its state, which outlive it", () => {
    const controller = new SimulatedController();
    for (const angle of [0.2, 0.5]) controller.run(on(1, (k, q) => k.ry(angle, q[0])));
    using state = controller.getState();
    controller.run(on(1, (k, q) => k.mz(q)));
    controller.dispose();
    expect(state.expectation(op`Z0`)).toBeCloseTo(Math.cos(0.7), 12);
    expect(() => controller.run(on(1, () => {}))).toThrow(failure("DISPOSED"));
  });

  test("keeps its state when a program is refused, and says so when one fails half-way", async () => {
    using controller = new SimulatedController({ backend: "stabilizer" });
    const read = on(1, (k, q) => k.mz(q));
    controller.run(on(1, (k, q) => k.x(q[0])));
    expect(() => controller.run(on(1, (k, q) => k.t(q[0])))).toThrow(failure("UNSUPPORTED"));
    expect(() => controller.run(kernel((k) => k.qubitsFrom([0, 1]))())).toThrow(failure("INVALID_QUBIT"));
    const running = controller.runAsync(read);
    expect(() => controller.run(read)).toThrow(failure("BUSY"));
    expect((await running).integer()).toBe(1);
    expect(() => controller.run(on(1, (k, q) => k.measure(q) && k.x(5)))).toThrow(failure("INVALID_QUBIT"));
    expect(() => controller.run(read)).toThrow(failure("INVALID_ARGUMENT", /Call reset/));
    controller.reset();
    expect(controller.run(read).integer()).toBe(0);
  });
});

async function bothEnds(...declarations) {
  const { controller, server, sync } = await linkPair();
  const ends = declarations.map((one) => ({ device: one.onController(controller), host: one.onServer(server) }));
  await sync();
  return ends;
}

describe("parameters", () => {
  test("carry a syndrome out and a program's inputs in, round after round", async () => {
    const recovery = `OPENQASM 3; include "stdgates.inc"; input angle theta; input bool flip; input uint[2] target;
      qubit[3] q; if (flip) x q[target]; rx(theta) q[0];`;
    const table = ParameterTable.fromQasm("recovery", recovery);
    expect(table.parameters.map(({ name, type }) => `${type} ${name}`)).toEqual([
      "fixed theta",
      "bool flip",
      "int target",
    ]);
    const [syndrome, inputs] = await bothEnds(new Parameter("syndrome", "int", { direction: "to-server" }), table);
    using controller = new SimulatedController({ seed: 1 });
    const check = on(5, (k, q) => {
      k.reset(q.slice(3));
      for (const [data, ancilla] of ["03", "13", "14", "24"]) k.cx(q[data], q[ancilla]);
      k.mz(q.slice(3), "syndrome");
    });
    for (const error of [2, 0, 1]) {
      controller.run(on(3, (k, q) => k.x(q[error])));
      syndrome.device.assign(controller.run(check).integer("syndrome"));
      await syndrome.device.streamBack({ reset: true });
      expect(syndrome.device.value).toBe(0);
      await inputs.host.push({ flip: true, target: [0, 0, 2, 1][await syndrome.host.fetch()] });
      controller.run(parseQasm(recovery, { inputs: await inputs.device.load() }));
      expect(controller.run(on(3, (k, q) => k.mz(q))).integer()).toBe(0);
    }
  });

  test("in a table go each their own way, and keep what was last set", async () => {
    const table = new ParameterTable("t", [
      new Parameter("angles", "fixed", { length: 2, initial: [0.5, 1], direction: "to-controller" }),
      new Parameter("count", "int", { initial: 7 }),
      new Parameter("marks", "bool", { length: 1, direction: "to-server" }),
    ]);
    const [{ device, host }] = await bothEnds(table);
    await host.push({ angles: [-8, 0.25] });
    await expect(host.push({ count: 1, angles: [8, 0] })).rejects.toEqual(failure("INVALID_ARGUMENT", /angles\[0\]/));
    await expect(host.push({ marks: [true] })).rejects.toEqual(failure("INVALID_ARGUMENT", /does not send "marks"/));
    expect(() => device.assign({ cuont: 1 })).toThrow(failure("INVALID_ARGUMENT", /Did you mean "count"/));
    await host.push({ count: -3 });
    expect(await device.load()).toEqual({ angles: [-8, 0.25], count: 7, marks: [false] });
    device.assign({ marks: [true] });
    expect(await device.load()).toEqual({ angles: [-8, 0.25], count: -3, marks: [true] });
    await device.streamBack({ reset: true });
    expect(await host.fetch()).toEqual({ count: -3, marks: [true] });
    expect(device.values).toEqual({ angles: [-8, 0.25], count: 7, marks: [false] });
  });

  test("lose no value to a reset, whether a send is not awaited or fails", async () => {
    const [{ device, host }] = await bothEnds(new Parameter("x", "int", { capacity: 1 }));
    device.assign(1);
    const sent = device.streamBack({ reset: true });
    device.assign(2);
    await sent;
    await expect(device.streamBack({ reset: true, timeoutMs: 0 })).rejects.toEqual(failure("OVERRUN"));
    expect([await host.fetch(), device.value]).toEqual([1, 2]);
  });

  test("that differ between the ends are named by sync", async () => {
    const { controller, server, sync } = await linkPair();
    new Parameter("theta", "fixed", { length: 2 }).onController(controller);
    new Parameter("theta", "fixed", { length: 3 }).onServer(server);
    expect(() => new Parameter("x", "int").onServer(controller)).toThrow(failure("INVALID_ARGUMENT", /server's end/));
    await expect(sync()).rejects.toEqual(failure("STREAMS_DIFFER", /stream "theta" .* fixed\[[23]\] here/));
  });

  test("refuse wrong declarations, and the wrong direction", async () => {
    const x = new Parameter("x", "int", { direction: "to-server" });
    expect(() => new Parameter("x", "float")).toThrow(failure("INVALID_ARGUMENT", /"fixed"/));
    expect(() => new Parameter("x", "fixed", { initial: 9 })).toThrow(failure("INVALID_ARGUMENT", /is 9/));
    expect(() => new ParameterTable("t", [x, x])).toThrow(failure("DUPLICATE_NAME"));
    expect(() => ParameterTable.fromQasm("t", "OPENQASM 3; qubit q;")).toThrow(
      failure("INVALID_ARGUMENT", /no inputs/),
    );
    expect(() => ParameterTable.fromQasm("t", "OPENQASM 3;\ninput int;")).toThrow(failure("PARSE_ERROR", /Line 2/));
    const [{ host }] = await bothEnds(x);
    await expect(host.push(1)).rejects.toEqual(failure("INVALID_ARGUMENT", /nothing to push/));
  });
});
