"""This module builds a linear program from named constraints, and has GLOP maximise it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from ortools.linear_solver.python import model_builder_helper as helper
from scipy import sparse

from foodbank.errors import SolverError
from foodbank.model.month import Floats, Ints

# How far GLOP's answer may lie from ours, relatively. Its own tolerances are about 1e-8.
TOLERANCE = 1e-6


class Term(NamedTuple):
    """A term adds `coefficient` times a variable to a row. The three broadcast to one shape."""

    row: ArrayLike  # counted within its constraint
    variable: ArrayLike  # as `Program.add_variables` returned it
    coefficient: ArrayLike = 1.0


@dataclass(frozen=True, eq=False)
class Constraint:
    """A constraint is a family of rows, each of which keeps the sum of its terms within a limit."""

    name: str
    terms: Sequence[Term]
    at_most: Floats  # of each row


@dataclass(frozen=True, eq=False)
class Optimum:
    """An optimum is GLOP's answer to a program."""

    values: Floats  # of the variables
    objective: float
    prices: dict[str, Floats]  # the dual values of each constraint's rows, by its name


class Program:
    """A program is variables that are 0 or more, each with its gain, and constraints on them."""

    def __init__(self) -> None:
        self._most: Floats = np.zeros(0)
        self._gain: Floats = np.zeros(0)
        self.constraints: list[Constraint] = []

    def add_variables(self, most: ArrayLike, gain: ArrayLike = 0.0) -> Ints:
        """Add a variable for each upper bound, and return their numbers in the same shape."""
        most, gain = np.broadcast_arrays(most, gain)
        numbers = len(self._most) + np.arange(most.size).reshape(most.shape)
        self._most, self._gain = np.append(self._most, most), np.append(self._gain, gain)
        return np.asarray(numbers)

    def require(self, *constraints: Constraint) -> None:
        """Add constraints on the variables."""
        self.constraints += constraints

    def maximise(self, parameters: str) -> Optimum:
        """Return GLOP's optimum with these settings, or raise a SolverError if it finds none."""
        solver = _solver(parameters)
        values = self._solve(solver, self._rows(), np.zeros(len(self._most)), self._most)
        ends = np.cumsum([len(each.at_most) for each in self.constraints])
        prices = np.split(np.array(solver.dual_values()), ends[:-1])
        names = [each.name for each in self.constraints]
        return Optimum(values, float(values @ self._gain), dict(zip(names, prices, strict=True)))

    def maximise_within(
        self, bounds: Iterable[tuple[Floats, Floats]], parameters: str
    ) -> list[Floats]:
        """Return the best values within each pair of lower and upper bounds, each solved afresh."""
        solver, rows = _solver(parameters), self._rows()
        return [self._solve(solver, rows, least, most) for least, most in bounds]

    def _rows(self) -> tuple[Floats, Floats, sparse.csr_matrix]:
        """Return the lower and upper limits of all the constraints' rows, and their matrix."""
        entries, first_row = [], 0
        for constraint in self.constraints:
            for term in constraint.terms:
                row, variable, coefficient = map(np.ravel, np.broadcast_arrays(*term))
                entries.append((first_row + row, variable, coefficient.astype(float)))
            first_row += len(constraint.at_most)
        rows, variables, coefficients = map(np.concatenate, zip(*entries, strict=True))
        matrix = sparse.csr_matrix((coefficients, (rows, variables)), (first_row, len(self._most)))
        at_most = np.concatenate([each.at_most for each in self.constraints])
        return np.full(first_row, -np.inf), at_most, matrix

    def _solve(
        self,
        solver: helper.ModelSolverHelper,
        rows: tuple[Floats, Floats, sparse.csr_matrix],
        least: Floats,
        most: Floats,
    ) -> Floats:
        model = helper.ModelBuilderHelper()
        parts: list[Any] = [least, most, self._gain, *rows]  # OR-Tools' stubs mistype its arrays.
        model.fill_model_from_sparse_data(*parts)
        model.set_maximize(True)
        solver.solve(model)
        if solver.status() != helper.SolveStatus.OPTIMAL:
            raise SolverError(f"GLOP ended with status {solver.status().name}.")
        return np.array(solver.variable_values())


def _solver(parameters: str) -> helper.ModelSolverHelper:
    solver = helper.ModelSolverHelper("glop")
    solver.set_solver_specific_parameters(parameters)
    return solver
