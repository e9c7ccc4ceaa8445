"""The groups in which a linkage is solved, in words."""

from psalm.topology.linkage import DYAD_JOINTS, Dyad, Group, Higher


def loops_text(group: Group) -> str:
    first, last = group.loops[0] + 1, group.loop + 1
    return str(last) if first == last else f"{first}-{last}"


def group_kind(group: Group) -> str:
    if isinstance(group, Higher):
        return "higher group"
    return "redundant" if not isinstance(group, Dyad) else "rigid" if group.rigid else "dyad"


def group_joints(group: Group) -> str:
    return DYAD_JOINTS[group.type] if isinstance(group, Dyad) else group_kind(group)
