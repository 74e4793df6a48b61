"""The problems and budgets of the comparison. Auto was tuned on other instances and seeds."""

from driver import Driver, Task

BBOB_DIMS = (2, 5, 10, 20)
PAPER_ROWS = [
    "S5", "S7", "S10", "BR", "H3", "H6", "GP", "cos1", "cos2", "cos3", "cos4", "cos20", "cos100",
    "BC_cos1", "BC_cos2", "BC_cos3", "BC_cos4", "BC_cos5", "BC_cos6",
    "B", "C", "E", "Ras2", "HUMP", "T1", "T2", "Exp4", "TC",
]  # fmt: skip
CLUSTER_BUDGETS = {13: 200_000, 19: 1_000_000}
PAPER_GAP = 1e-6
CLUSTER_GAP = 1e-4
TIMED = {
    "Rosenbrock-10": Task("plain", "Rosenbrock10", budget=10_000),
    "Rastrigin-10": Task("plain", "Rastrigin10", budget=10_000),
    "Rastrigin-30": Task("plain", "Rastrigin30", budget=30_000),
    "LJ13": Task("cluster", number=13, budget=39_000),
}


def bbob(dim: int) -> list[Task]:
    return [
        Task("bbob", number=number, dim=dim, instance=instance, budget=1000 * dim, gap=1e-8)
        for number in range(1, 25)
        for instance in range(6, 11)
    ]


def paper_dim(driver: Driver, row: str) -> int:
    return len(driver.ask("describe", Task("paper", row))["Lo"])


def paper(row: str, dim: int) -> list[Task]:
    shifts = 25 if dim < 20 else 5
    return [
        Task("paper", row, instance=i + 1, budget=10_000 + 1000 * dim, gap=PAPER_GAP) for i in range(shifts)
    ]


def cluster(atoms: int, seeds: int) -> list[Task]:
    budget = CLUSTER_BUDGETS[atoms]
    return [
        Task("cluster", number=atoms, instance=i + 1, budget=budget, gap=CLUSTER_GAP) for i in range(seeds)
    ]


def paper_with_defaults(row: str, dim: int) -> list[Task]:
    """With no budget and no target, so that the method must stop by itself."""
    return [Task("paper", row, instance=i + 1) for i in range(300 if dim < 20 else 100)]
