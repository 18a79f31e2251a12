import { expect, test } from "vitest";
import { node } from "../support/cli.js";

test("workers that end in the middle of jobs leave the others, and their parent, working", () => {
  const { status, stdout, stderr } = node(["tests/applications/workers.js"]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(JSON.parse(stdout)).toEqual({ ended: 9, survivors: [true, true, true], parent: true });
});
