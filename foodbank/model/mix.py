"""From each agency's total to its pounds of each line: what stays behind, and the mix."""

import numpy as np

from foodbank.errors import SolverError
from foodbank.model.month import TIE, Floats
from foodbank.model.network import STORAGES, Mask, Network

_MOST_STEPS = 400


def split(network: Network, pounds: Floats) -> Floats:
    """Pounds by agency and line."""
    stock, classes, total = network.stock, network.classes, pounds.sum()
    if len(stock.storage) == 1 or not total:
        return np.repeat(pounds[:, None], len(stock.storage), axis=1)
    most_lb = [np.minimum(pounds, classes.room_lb(s)).sum() for s in range(len(classes.sets))]
    line_lb = stock.by_line(_oldest_first(network, np.array(most_lb)))
    class_lb = line_lb @ classes.of_line
    allowed = network.takes[:, classes.program] & (class_lb > 0)
    allowed &= network.storage_room_lb[:, classes.storage] > 0
    # A set that ships all that agencies can store of it leaves them no choice.
    for each in np.flatnonzero(classes.sets @ class_lb >= np.array(most_lb) - total * TIE).tolist():
        inside, room = classes.sets[each], classes.room_lb(each)
        filled = network.reach(classes.storage[inside], classes.program[inside])
        allowed &= inside | ((pounds > room)[:, None] & ~filled[:, classes.storage])
    by_class = _fit(network, pounds, allowed, class_lb)
    share = classes.of_line * line_lb[:, None] / np.where(class_lb > 0, class_lb, 1)
    by_line: Floats = by_class @ share.T
    line_stock_lb = stock.by_line(stock.pounds)
    trim: Floats = line_stock_lb / np.maximum(by_line.sum(axis=0), line_stock_lb + (line_lb == 0))
    return by_line * trim


def _oldest_first(network: Network, most_lb: Floats) -> Floats:
    """The pounds of each lot that ship. Lots of one day ship equal shares, as far as they can."""
    stock, classes = network.stock, network.classes
    in_set = classes.sets @ classes.of_line[stock.line].T
    shipped, left, noise = np.zeros(len(stock.pounds)), most_lb.copy(), most_lb[-1] * TIE / 10
    for day in np.unique(stock.last_day):
        lots = np.flatnonzero((stock.last_day == day) & (stock.pounds > 0))
        while len(lots := lots[~in_set[left <= noise][:, lots].any(axis=0)]):
            wanted = in_set[:, lots] @ (rest := stock.pounds[lots] - shipped[lots])
            share = (left[wanted > 0] / wanted[wanted > 0]).min(initial=1.0)
            shipped[lots] += share * rest
            left -= share * wanted
            if share == 1:
                break
    return shipped


def _fit(network: Network, pounds: Floats, allowed: Mask, class_lb: Floats) -> Floats:
    """The table of greatest entropy with these margins. Each class has a weight that all agencies
    share, and Newton's method finds it: proportional fitting crawls where a limit nearly binds.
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
        step = np.linalg.solve(slopes + np.diag(scale) * max(error / 3, TIE), missing)
        for _ in range(40):
            table, slopes = _mixed(network, pounds, allowed, weights + step)
            after = class_lb - table.sum(axis=0)
            if after @ step >= 0 or np.abs(after / scale).max() < error / 2:
                break
            step /= 2
        weights += step
    off = max(np.abs(class_lb - table.sum(axis=0)).max(), np.abs(pounds - table.sum(axis=1)).max())
    if not off <= total * 1e-9:
        raise SolverError("The agencies' pounds could not be split over the kinds of food.")
    return table


def _mixed(
    network: Network, pounds: Floats, allowed: Mask, log_weights: Floats
) -> tuple[Floats, Floats]:
    """Each agency's pounds in proportion to the weights, but cut at its storage limits; and how
    each class's total answers to each weight.
    """
    storage, room = network.classes.storage, network.storage_room_lb
    weights = allowed * np.exp(log_weights - log_weights.max())
    stored = weights @ (storage[:, None] == np.arange(len(STORAGES))).astype(float)
    full = np.zeros(room.shape, bool)
    for _ in STORAGES:
        rest_lb = np.maximum(pounds - (room * full).sum(axis=1), 0)
        by_storage = _shares(stored * ~full) * rest_lb[:, None]
        full |= by_storage > room
    by_storage = np.where(full, room, by_storage)
    table = weights * (by_storage / np.where(stored > 0, stored, 1))[:, storage]
    slopes, at_limit = np.diag(table.sum(axis=0)), full[:, storage]
    for pool in (~at_limit, *(at_limit & (storage == each) for each in range(len(STORAGES)))):
        part = table * pool
        slopes -= part.T @ _shares(part)
    return table, slopes


def _shares(values: Floats) -> Floats:
    sums = values.sum(axis=1, keepdims=True)
    shares: Floats = values / np.where(sums > 0, sums, 1)
    return shares
