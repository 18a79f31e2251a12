"""Writes core/chemistry/basis/data/ from the Basis Set Exchange: `pip install basis-set-exchange`, then run this."""

import textwrap
from pathlib import Path

import basis_set_exchange as exchange

FOLDER = Path(__file__).parent.parent / "core" / "chemistry" / "basis" / "data"
FILES = {
    "STO-3G": "sto-3g",
    "3-21G": "3-21g",
    "6-31G": "6-31g",
    "6-31G*": "6-31g-d",
    "cc-pVDZ": "cc-pvdz",
    "def2-SVP": "def2-svp",
}
HYDROGEN_TO_ARGON = list(range(1, 19))


def shortest(number: str) -> str:
    return repr(float(number)).removesuffix(".0")


def nwchem_lines(basis: dict) -> list[str]:
    lines = []
    for atomic_number, element in basis["elements"].items():
        symbol = exchange.lut.element_sym_from_Z(atomic_number, normalize=True)
        for shell in element["electron_shells"]:
            lines.append(f"{symbol} {exchange.lut.amint_to_char(shell['angular_momentum']).upper()}")
            rows = zip(shell["exponents"], *shell["coefficients"], strict=True)
            lines += [" ".join(map(shortest, row)) for row in rows]
    return lines


def credit(name: str, basis: dict) -> list[str]:
    papers = exchange.get_reference_data()
    references = [reference for element in basis["elements"].values() for reference in element["references"]]
    keys = sorted({key for reference in references for key in reference["reference_keys"]})
    sources = ", ".join(f"doi:{papers[key]['doi']}" if "doi" in papers[key] else key for key in keys)
    text = (
        f"{name}, version {basis['version']}, from the Basis Set Exchange {exchange.version()}"
        f" (MolSSI; see docs/chemistry.md), which has it from {sources}. Written by scripts/write_basis_data.py."
    )
    return [f"// {line}" for line in textwrap.wrap(text, 117, break_on_hyphens=False)]


def main() -> None:
    for name, stem in FILES.items():
        basis = exchange.get_basis(name, HYDROGEN_TO_ARGON)
        lines = [*credit(name, basis), "const shells: string = `", *nwchem_lines(basis), "`;", ""]
        (FOLDER / f"{stem}.ts").write_text("\n".join([*lines, "export default shells;", ""]))


if __name__ == "__main__":
    main()
