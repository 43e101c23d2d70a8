"""The notices of the Rust crates inside a wheel, from the bill of materials that it carries."""

import json
import re
import tomllib
from importlib.metadata import Distribution
from typing import Any

from installers._paths import LICENCES

# It asks for no line of copyright, so it is taken wherever a crate offers it.
_APACHE = "Apache-2.0"


def crate_notices(package: Distribution) -> list[str]:
    """Lists a package's crates, and then the text of each licence that they are taken under."""
    bills = (f for f in package.files or () if f.parent.name == "sboms" and f.suffix == ".json")
    crates = [
        part
        for bill in bills
        for part in json.loads(bill.read_text("utf-8")).get("components", ())
        if part.get("purl", "").startswith("pkg:cargo/") and part.get("scope") != "excluded"
    ]
    if not crates:
        return []
    copyrights = tomllib.loads((LICENCES / "copyrights.toml").read_text("utf-8"))
    lines = [f"It contains Rust's standard library ({_APACHE}) and these crates:", ""]
    needed = {_APACHE}
    for crate in crates:
        name, taken = crate["name"], _licences_taken(crate)
        if taken != [_APACHE] and name not in copyrights:
            raise RuntimeError(f"Add the crate {name} to {LICENCES / 'copyrights.toml'}.")
        lines.append(f"{name} {crate['version']} ({', '.join(taken)}) {copyrights.get(name, '')}")
        needed.update(taken)
    texts = (f"{name}:\n\n{licence_text(name)}" for name in sorted(needed))
    return ["\n".join(line.rstrip() for line in lines) + "\n", *texts]


def licence_text(name: str) -> str:
    return (LICENCES / f"{name}.txt").read_text("utf-8")


def _licences_taken(crate: dict[str, Any]) -> list[str]:
    """Picks one from each choice in an expression such as "(MIT OR Apache-2.0) AND Zlib"."""
    expression, taken = crate["licenses"][0]["expression"], []
    for choice in expression.split(" AND "):
        offered = re.split(r"\s+OR\s+", choice.strip("() "))
        if not (held := [name for name in offered if (LICENCES / f"{name}.txt").exists()]):
            raise RuntimeError(f"Add a text of {choice} to {LICENCES}, for {crate['name']}.")
        taken.append(_APACHE if _APACHE in held else held[0])
    return taken
