"""A falling line of straight segments, which can be cut, joined and tilted in logarithmic time.

Along each segment the price of time *drops* and the clock *gains*, both by zero or more. A line is
a splay tree of its segments, and is known by the number of its root. Each segment also holds the
totals of its subtree, so a search finds the point at a given drop or gain from the line's start. A
tilt is noted at the root, and passed down only when a search goes that way. Any m operations on
lines of up to n segments take O(m log n) steps.

Source: D. D. Sleator and R. E. Tarjan, "Self-adjusting binary search trees", 1985.
"""

import numpy as np

from repro._support.compiled import inner_kernel, vector_kernel
from repro.speed.ours.shots import signed
from repro.speed.sailing.records import Records, record_type

SEGMENT = record_type(
    drop=float,
    gain=float,
    total_drop=float,  # the totals of the subtree, with the segment itself
    total_gain=float,
    tilt=float,  # the gain for each unit of drop that the segments below have yet to add
    left=np.uint32,
    right=np.uint32,
    up=np.uint32,  # the parent
)
# All lines live in one array, the *pool*. Its first row stands for the empty line, and keeps the
# books: `right` is the last row in use, and `left` starts a list of discarded lines.
EMPTY = signed(0)
# A cut this close to the end of a segment, relatively, is made there and leaves no sliver.
_SLIVER = 1e-14


@inner_kernel
def clear(pool: Records) -> None:
    """Forget every line."""
    books = pool[EMPTY]
    books.drop = books.gain = books.total_drop = books.total_gain = books.tilt = 0.0
    books.left = books.right = EMPTY


@vector_kernel
def discard(pool: Records, line: int) -> None:
    """Give a line's rows back to the pool."""
    if line != EMPTY:
        pool[line].up, pool[EMPTY].left = pool[EMPTY].left, line


@inner_kernel
def link(pool: Records, before: int, drop: float, gain: float, after: int) -> int:
    """The line made of one line, a new segment and another line.

    Args:
        pool: The segments.
        before: The first line.
        drop: The new segment's drop in price.
        gain: Its gain in time.
        after: The second line.
    """
    books = pool[EMPTY]
    new = books.left
    if new == EMPTY:
        new = books.right = books.right + 1
    else:
        books.left = pool[new].up
        discard(pool, pool[new].left)
        discard(pool, pool[new].right)
    segment = pool[new]
    segment.drop, segment.gain, segment.tilt, segment.up = drop, gain, 0.0, EMPTY
    _adopt(pool, new, before, after)
    return new


@inner_kernel
def join(pool: Records, before: int, after: int) -> int:
    """One line followed by another.

    Args:
        pool: The segments.
        before: The first line.
        after: The second line.
    """
    if before == EMPTY or after == EMPTY:
        return max(before, after)
    _pass_tilt_down(pool, after)
    while pool[after].left != EMPTY:
        after = pool[after].left
        _pass_tilt_down(pool, after)
    _splay(pool, after)
    _adopt(pool, after, before, pool[after].right)
    return after


@inner_kernel
def cut(pool: Records, line: int, reach: float, by_gain: bool) -> tuple[int, int]:
    """The parts of a line before and after a point. Either may be empty.

    Args:
        pool: The segments.
        line: The line, which the two parts replace.
        reach: How far the point lies from the line's start.
        by_gain: Whether that is a gain in time. If not, it is a drop in price.
    """
    sliver = _SLIVER * reach
    if reach <= 0:
        return EMPTY, line
    if reach + sliver >= (pool[line].total_gain if by_gain else pool[line].total_drop):
        return line, EMPTY
    while True:
        _pass_tilt_down(pool, line)
        segment = pool[line]
        passed = pool[segment.left].total_gain if by_gain else pool[segment.left].total_drop
        own = segment.gain if by_gain else segment.drop
        if reach + sliver < passed and segment.left != EMPTY:
            line = segment.left
        elif reach + sliver >= passed + own and segment.right != EMPTY:
            line, reach = segment.right, reach - (passed + own)
        else:
            break
    _splay(pool, line)
    before = segment.left
    pool[before].up = EMPTY
    if reach - passed > sliver:
        share = min((reach - passed) / own, 1.0)
        drop, gain = share * segment.drop, share * segment.gain
        segment.drop, segment.gain = segment.drop - drop, segment.gain - gain
        before = link(pool, before, drop, gain, EMPTY)
    _adopt(pool, line, EMPTY, segment.right)
    return before, line


@inner_kernel
def tilted(pool: Records, line: int, gain: float) -> int:
    """The line with a further gain in time, which its segments share in proportion to their drops.

    Args:
        pool: The segments.
        line: The line, which the result replaces.
        gain: The time to add.
    """
    if pool[line].total_drop == 0:
        return link(pool, line, 0.0, gain, EMPTY)
    _tilt(pool, line, gain / pool[line].total_drop)
    return line


@vector_kernel
def _tilt(pool: Records, root: int, slope: float) -> None:
    """Add to each segment of a subtree a gain in proportion to its drop.

    Args:
        pool: The segments.
        root: The subtree.
        slope: The gain for each unit of drop.
    """
    segment = pool[root]
    segment.gain += slope * segment.drop
    segment.total_gain += slope * segment.total_drop
    segment.tilt += slope


@vector_kernel
def _pass_tilt_down(pool: Records, root: int) -> None:
    segment = pool[root]
    if segment.tilt != 0:
        _tilt(pool, segment.left, segment.tilt)
        _tilt(pool, segment.right, segment.tilt)
        segment.tilt = 0.0


@vector_kernel
def _adopt(pool: Records, root: int, left: int, right: int) -> None:
    """Give a segment its two subtrees, and add up its totals.

    Args:
        pool: The segments.
        root: The segment, which has no tilt to pass down.
        left: The subtree of the segments before it.
        right: The subtree of those after it.
    """
    segment, before, after = pool[root], pool[left], pool[right]
    segment.left, segment.right = left, right
    before.up = after.up = root
    segment.total_drop = before.total_drop + segment.drop + after.total_drop
    segment.total_gain = before.total_gain + segment.gain + after.total_gain


@inner_kernel
def _splay(pool: Records, rising: int) -> None:
    """Rotate a segment up to the root, in the way that about halves the depth of its path."""
    while pool[rising].up != EMPTY:
        parent = pool[rising].up
        above = pool[parent].up
        if above != EMPTY:
            is_straight = (pool[above].left == parent) == (pool[parent].left == rising)
            _rotate(pool, parent if is_straight else rising)
        _rotate(pool, rising)


@vector_kernel
def _rotate(pool: Records, rising: int) -> None:
    """Lift a segment above its parent, and keep the order of the line."""
    segment = pool[rising]
    parent = segment.up
    above = pool[parent].up
    if pool[parent].left == rising:
        _adopt(pool, parent, segment.right, pool[parent].right)
        _adopt(pool, rising, segment.left, parent)
    else:
        _adopt(pool, parent, pool[parent].left, segment.left)
        _adopt(pool, rising, parent, segment.right)
    segment.up = above
    if above != EMPTY:
        if pool[above].left == parent:
            pool[above].left = rising
        else:
            pool[above].right = rising
