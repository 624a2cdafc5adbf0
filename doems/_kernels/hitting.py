"""The minimal sets of one size that meet every difference, by depth-first search.

Each step takes a difference that is not yet met and tries its members in turn, leaving out of each
branch the members already tried, so that no set is reached twice (Murakami and Uno, 2014).
A set is a word: bit i is node i or, in a signed set, node i activating; bit 32 + i, inhibiting.
"""

import numpy as np

from doems._kernels.arithmetic import popcount
from doems._kernels.jit import Array, Record, kernel, step, struct

INHIBITS = 32
# `larger` says that a branch was cut for size, so that larger sets may exist.
TALLY = struct("fuel found larger")
# One for each depth. `block` is the first block of 64 differences that is not wholly met.
FRAME = struct("member options allowed block")

# How many differences are compared for the one with the fewest options.
_LOOK_AHEAD = 12


@step
def _lowest(word: int) -> int:
    return popcount((word & -word) - 1)


@step
def _unmet(meets: Array, block: int, frames: Array, depth: int) -> int:
    met = 0
    for k in range(depth):
        met |= meets[block, frames[k].member]
    return ~met


@step
def _all_needed(meets: Array, frames: Array, depth: int, tally: Record) -> bool:
    """Whether each member is alone in meeting some difference."""
    unproved = (1 << depth) - 1
    for block in range(len(meets)):
        once = twice = 0
        for k in range(depth):
            twice |= once & meets[block, frames[k].member]
            once |= meets[block, frames[k].member]
        for k in range(depth):
            if meets[block, frames[k].member] & ~twice:
                unproved &= ~(1 << k)
        tally.fuel -= depth
        if not unproved:
            return True
    return False


@step
def _open(
    differences: Array, meets: Array, frames: Array, depth: int, last: bool, tally: Record
) -> bool:
    """Find the members that may come next. False if every difference is met already."""
    frame, seen = frames[depth], 0
    frame.options = frame.allowed
    for block in range(frame.block, len(meets)):
        unmet = _unmet(meets, block, frames, depth)
        tally.fuel -= depth + 1
        if not seen:
            frame.block = block
        while unmet:
            options = differences[64 * block + _lowest(unmet)] & frame.allowed
            unmet &= unmet - 1
            tally.fuel -= 1
            seen += 1
            if last:  # one member must meet all that are left
                if seen > 1 and options and frame.options & ~options:
                    tally.larger = 1
                frame.options &= options
            elif popcount(options) < popcount(frame.options):
                frame.options = options
            if not frame.options or (seen == _LOOK_AHEAD and not last):
                return True
    return seen > 0


@kernel
def transpose_bits(blocks: Array) -> None:
    """Turn each row of 64 differences into 64 words, of which the ith says which of them hold i."""
    for block in range(len(blocks)):
        width, low = 32, (1 << 32) - 1
        while width:  # swap the off-diagonal quarters of ever smaller squares
            for k in range(64):
                if not k & width:
                    swapped = (blocks[block, k] >> width ^ blocks[block, k + width]) & low
                    blocks[block, k] ^= swapped << width
                    blocks[block, k + width] ^= swapped
            width >>= 1
            low ^= low << width


@kernel
def hitting_sets(
    differences: Array, meets: Array, size: int, frames: Array, found: Array, tally: Record
) -> bool:
    """Add the minimal sets of this size to `found`. False if fuel or room ran out first."""
    depth, frames[0].allowed, frames[0].block = 0, -1, 0
    _open(differences, meets, frames, 0, size == 1, tally)
    while depth >= 0:
        frame = frames[depth]
        if not frame.options:
            depth -= 1
            continue
        if tally.fuel <= 0 or tally.found == len(found):
            return False
        frame.member = _lowest(frame.options)
        frame.options &= frame.options - 1
        frame.allowed &= ~(1 << frame.member)
        if not _all_needed(meets, frames, depth + 1, tally):
            continue
        if depth + 1 == size:
            members = np.int64(0)
            for k in range(size):
                members |= 1 << frames[k].member
            found[tally.found] = members
            tally.found += 1
            continue
        following = frames[depth + 1]
        following.allowed = frame.allowed & ~(1 << (frame.member ^ INHIBITS))
        following.block = frame.block
        if _open(differences, meets, frames, depth + 1, depth + 2 == size, tally):
            depth += 1
    return True
