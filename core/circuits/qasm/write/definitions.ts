/** Gates in terms of others, exact in their global phase, for files whose include lacks them. */
export const definitions = {
  sx: "gate sx a { h a; s a; h a; }",
  sxdg: "gate sxdg a { h a; sdg a; h a; }",
  swap: "gate swap a, b { cx a, b; cx b, a; cx a, b; }",
  cswap: "gate cswap c, a, b { cx b, a; ccx c, a, b; cx b, a; }",
  csx: "gate csx c, a { h a; cu1(pi/2) c, a; h a; }",
  crx: "gate crx(theta) c, a { h a; crz(theta) c, a; h a; }",
  cry: "gate cry(theta) c, a { ry(theta/2) a; cx c, a; ry(-theta/2) a; cx c, a; }",
  rxx: "gate rxx(theta) a, b { cx a, b; rx(theta) a; cx a, b; }",
  ryy: "gate ryy(theta) a, b { sdg a; sdg b; cx a, b; rx(theta) a; cx a, b; s a; s b; }",
  rzz: "gate rzz(theta) a, b { cx a, b; rz(theta) b; cx a, b; }",
} as const;
