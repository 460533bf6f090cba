"""Tells NetworkX what the backend offers. Every `import networkx` loads this, so it stands outside `mcb_tw2`."""


def get_info() -> dict[str, object]:
    return {
        "backend_name": "mcb_tw2",
        "project": "mcb-tw2",
        "package": "mcb_tw2",
        "short_summary": "Exact minimum cycle bases, in linear time on partial 2-trees.",
        "functions": {"minimum_cycle_basis": {"additional_docs": "Weights must be finite and not negative."}},
    }
