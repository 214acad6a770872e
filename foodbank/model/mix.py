"""This module splits each agency's total over the kinds of food, and decides what stays behind."""

import numpy as np

from foodbank.errors import SolverError
from foodbank.model.month import TIE, Floats
from foodbank.model.network import STORAGES, Mask, Network

# Newton's method usually ends within a few dozen steps. This only stops one that never would.
_MOST_STEPS = 400
# Halved this often, a step is 1e-12 of its length, which is as good as none.
_MOST_HALVINGS = 40
# The share of the pounds by which the finished table may miss an agency's or a class's total.
_MOST_MISSED = 1e-9


def split(network: Network, pounds: Floats) -> Floats:
    """Return a table of pounds with a row for each agency and a column for each line.

    The food that expires first ships first. What ships is then spread as near to one common mix as
    storage limits and programs allow.
    """
    stock, classes, total = network.stock, network.classes, pounds.sum()
    if len(stock.storage) == 1 or not total:
        return np.repeat(pounds[:, None], len(stock.storage), axis=1)
    most_lb = _most_by_set(network, pounds)
    line_lb = stock.by_line(_oldest_first(network, most_lb))
    class_lb = line_lb @ classes.of_line
    allowed = network.takes[:, classes.program] & (class_lb > 0)
    allowed &= network.storage_room_lb[:, classes.storage] > 0
    # A set that ships all that agencies can store of it leaves them no choice.
    for each in np.flatnonzero(classes.sets @ class_lb >= most_lb - total * TIE).tolist():
        inside, room = classes.sets[each], classes.room_lb(each)
        filled = network.reach(classes.storage[inside], classes.program[inside])
        allowed &= inside | ((pounds > room)[:, None] & ~filled[:, classes.storage])
    by_class = _fit(network, pounds, allowed, class_lb)
    share = np.where(classes.of_line, line_lb[:, None], 0.0) / np.where(class_lb > 0, class_lb, 1)
    by_line: Floats = by_class @ share.T
    line_stock_lb = stock.by_line(stock.pounds)
    # Scale down a line that rounding took past its stock. One that ships nothing must not divide
    # by zero, and is all zeros whatever its scale.
    least_lb = np.where(line_lb == 0, line_stock_lb + 1, line_stock_lb)
    trim: Floats = line_stock_lb / np.maximum(by_line.sum(axis=0), least_lb)
    return by_line * trim


def shipped_by_lot(network: Network, pounds: Floats) -> Floats:
    """Return the pounds of each lot that ship, where agencies get these totals."""
    return _oldest_first(network, _most_by_set(network, pounds))


def _most_by_set(network: Network, pounds: Floats) -> Floats:
    """Return how much of each set of classes agencies can store, within their totals."""
    classes = network.classes
    return np.array(
        [np.minimum(pounds, classes.room_lb(s)).sum() for s in range(len(classes.sets))]
    )


def _oldest_first(network: Network, most_lb: Floats) -> Floats:
    """Return the pounds of each lot that ship, where each set may ship its `most_lb`.

    Lots are taken greedily by their last day. Lots of one day ship equal shares, as far as they
    can.
    """
    stock, classes = network.stock, network.classes
    in_set = classes.sets @ classes.of_line[stock.line].T
    shipped, left, noise = np.zeros(len(stock.pounds)), most_lb.copy(), most_lb[-1] * TIE / 10
    for day in np.unique(stock.last_day):
        lots = np.flatnonzero((stock.last_day == day) & (stock.pounds > 0))
        while True:
            is_blocked = in_set[left <= noise][:, lots].any(axis=0)  # by a set with no room left
            lots = lots[~is_blocked]
            if not len(lots):
                break
            rest = stock.pounds[lots] - shipped[lots]
            wanted = in_set[:, lots] @ rest
            share = (left[wanted > 0] / wanted[wanted > 0]).min(initial=1.0)
            shipped[lots] += share * rest
            left -= share * wanted
            if share == 1:
                break
    return shipped


def _fit(network: Network, pounds: Floats, allowed: Mask, class_lb: Floats) -> Floats:
    """Return the table of greatest entropy with these totals by agency and by class.

    In that table each class has one weight that all agencies share. Newton's method finds the
    weights, because proportional fitting crawls where a limit nearly binds.
    """
    total, scale = pounds.sum(), np.where(class_lb > 0, class_lb, 1)
    weights = np.log(scale / total)
    table, slopes = _mixed(network, pounds, allowed, weights)
    for _ in range(_MOST_STEPS):
        missing = class_lb - table.sum(axis=0)
        missing[np.abs(missing) <= total * TIE / 10] = 0
        error = np.abs(missing / scale).max()
        if np.abs(missing).max() <= total * TIE * 3:
            break
        # The added diagonal damps the step while the error is large (Levenberg and Marquardt).
        step = np.linalg.solve(slopes + np.diag(scale) * max(error / 3, TIE), missing)
        for _ in range(_MOST_HALVINGS):
            table, slopes = _mixed(network, pounds, allowed, weights + step)
            after = class_lb - table.sum(axis=0)
            if after @ step >= 0 or np.abs(after / scale).max() < error / 2:
                break
            step /= 2
        weights += step
    off = max(np.abs(class_lb - table.sum(axis=0)).max(), np.abs(pounds - table.sum(axis=1)).max())
    if not off <= total * _MOST_MISSED:
        raise SolverError("The agencies' pounds could not be split over the kinds of food.")
    return table


def _mixed(
    network: Network, pounds: Floats, allowed: Mask, log_weights: Floats
) -> tuple[Floats, Floats]:
    """Return each agency's pounds in proportion to the weights, cut at its storage limits.

    The second array is the Jacobian: how each class's total changes with each weight's logarithm.
    """
    storage, room = network.classes.storage, network.storage_room_lb
    weights = np.where(allowed, np.exp(log_weights - log_weights.max()), 0.0)
    stored = weights @ (storage[:, None] == np.arange(len(STORAGES))).astype(float)
    full = np.zeros(room.shape, bool)
    for _ in STORAGES:
        rest_lb = np.maximum(pounds - np.where(full, room, 0.0).sum(axis=1), 0)
        by_storage = _shares(np.where(full, 0.0, stored)) * rest_lb[:, None]
        full |= by_storage > room
    by_storage = np.where(full, room, by_storage)
    table = weights * (by_storage / np.where(stored > 0, stored, 1))[:, storage]
    slopes, at_limit = np.diag(table.sum(axis=0)), full[:, storage]
    for pool in (~at_limit, *(at_limit & (storage == each) for each in range(len(STORAGES)))):
        part = np.where(pool, table, 0.0)
        slopes -= part.T @ _shares(part)
    return table, slopes


def _shares(values: Floats) -> Floats:
    """Return each row divided by its sum. A row of zeros stays as it is."""
    sums = values.sum(axis=1, keepdims=True)
    shares: Floats = values / np.where(sums > 0, sums, 1)
    return shares
